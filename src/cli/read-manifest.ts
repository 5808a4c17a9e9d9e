import { existsSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { updateAdvice } from '../common/version.js'
import { InputError, LIMITS, parseManifest, type Manifest } from '../compiler.js'
import { megabytes } from '../compiler/limits.js'
import { isDirectory } from './read-folder.js'
import { printError } from './terminal.js'

const NAME = 'overrides.manifest.json'
/** The place under `defaults: 2`, and the usual output folders. The last two are those of Next.js and Nuxt. */
const PLACES = ['.', '.overrides', 'dist', 'build', '.next', '.output']
const DOWNLOAD_SECONDS = 60

export const isUrl = (text: string): boolean => /^https?:\/\//i.test(text)

/** The manifest's path or URL, given that of the file or of the folder that holds it. */
export function findManifest(given: string | undefined): string {
  if (given !== undefined && isUrl(given)) return given.endsWith('/') ? given + NAME : given
  if (given !== undefined) return isDirectory(given) ? join(given, NAME) : given
  const found = PLACES.map((place) => join(place, NAME)).filter((path) => existsSync(path))
  if (found.length === 1) return found[0]!
  const cause = found.length
    ? `There are several manifests: ${found.join(', ')}.`
    : `There is no ${NAME} here.`
  throw new InputError(`${cause}\nName the release's manifest with --manifest.`)
}

function checkSize(place: string, size: number): void {
  if (size > LIMITS.manifestSize)
    throw new InputError(
      `${place} is too large.\nA manifest may be at most ${megabytes(LIMITS.manifestSize)}.`,
    )
}

function readFile(path: string): Uint8Array {
  if (!existsSync(path))
    throw new InputError(
      `There is no manifest at ${path}.\nThe plugin writes ${NAME} into the build's output folder, or into .overrides with \`defaults: 2\`.`,
    )
  checkSize(path, statSync(path).size)
  return readFileSync(path)
}

async function download(url: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  let size = 0
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_SECONDS * 1000) })
    if (!response.ok) throw new Error(`the server answered ${response.status}`)
    // A site answers a path that it does not know with the app's page.
    if (response.headers.get('content-type')?.startsWith('text/html'))
      throw new Error('the server sent a page')
    const write = (chunk: Uint8Array): void => {
      checkSize(url, (size += chunk.length))
      chunks.push(chunk)
    }
    await response.body?.pipeTo(new WritableStream({ write }))
  } catch (error) {
    if (error instanceof InputError) throw error
    const { message } = ((error as Error).cause ?? error) as Error
    throw new InputError(
      `The manifest at ${url} cannot be fetched: ${message}.\nCheck the URL, or name a copy of the file.`,
    )
  }
  return Buffer.concat(chunks)
}

export async function readManifest(given: string | undefined): Promise<Manifest> {
  const place = findManifest(given)
  const manifest = parseManifest(isUrl(place) ? await download(place) : readFile(place), place)
  const update = updateAdvice(manifest.pluginVersion)
  if (update) printError(`warning: this version may miss what ${place} records. ${update}`)
  return manifest
}
