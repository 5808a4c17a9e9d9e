import { existsSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { updateAdvice } from '../common/version.js'
import { InputError, LIMITS, parseManifest, type Manifest } from '../compiler.js'
import { megabytes } from '../compiler/limits.js'
import { isDirectory } from './read-folder.js'
import { printError } from './terminal.js'

const NAME = 'overrides.manifest.json'
/** The usual output folders. The last two are those of Next.js and Nuxt. */
const PLACES = ['.', 'dist', 'build', '.next', '.output']

/** The manifest's path, given that of the file or of the build output that holds it. */
export function findManifest(given: string | undefined): string {
  if (given !== undefined) return isDirectory(given) ? join(given, NAME) : given
  const found = PLACES.map((place) => join(place, NAME)).filter((path) => existsSync(path))
  if (found.length === 1) return found[0]!
  const cause = found.length
    ? `There are several manifests: ${found.join(', ')}.`
    : `There is no ${NAME} here.`
  throw new InputError(`${cause}\nName the release's manifest with --manifest.`)
}

export function readManifest(given: string | undefined): Manifest {
  const path = findManifest(given)
  if (!existsSync(path))
    throw new InputError(
      `There is no manifest at ${path}.\nThe plugin writes ${NAME} into the build's output folder.`,
    )
  if (statSync(path).size > LIMITS.manifestSize)
    throw new InputError(
      `${path} is too large.\nA manifest may be at most ${megabytes(LIMITS.manifestSize)}.`,
    )
  const manifest = parseManifest(readFileSync(path), path)
  const update = updateAdvice(manifest.pluginVersion)
  if (update) printError(`warning: this version may miss what ${path} records. ${update}`)
  return manifest
}
