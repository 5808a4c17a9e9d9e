/** Finishes the pages of a build: the release, and links to the chunks that the entry imports after `loadOverrides`. */
import { existsSync, realpathSync } from 'node:fs'
import { join, normalize } from 'node:path'
import type { OutputBundle, OutputChunk, PluginContext } from 'rollup'
import { fillRelease, mayBePage } from '../../page-release.js'
import type { Setup } from '../setup.js'

const PRELOAD_TAG = /<meta\s[^>]*\bname=["']?overrides-preload\b[^>]*>/gi

type Chunk = OutputChunk & { viteMetadata?: { importedCss: Set<string> } }

const attributeOf = (tag: string, name: string): string | undefined =>
  new RegExp(String.raw`\s${name}=(?:"([^"]*)"|'([^']*)'|([^\s>]+))`, 'i').exec(tag)?.slice(1).join('')

/** The page's own script tag shows how its chunks are addressed, whatever the base. */
function linkWriter(page: string, chunks: Chunk[]): ((file: string) => string) | undefined {
  for (const tag of page.match(/<script\b[^>]*>/gi) ?? []) {
    const src = attributeOf(tag, 'src')
    const entry = chunks.find(({ fileName }) => src?.endsWith(fileName))
    if (!entry) continue
    const base = src!.slice(0, -entry.fileName.length)
    const shared = tag.match(/\s(?:crossorigin|nonce)\b(?:=(?:"[^"]*"|'[^']*'|[^\s>]+))?/gi)?.join('') ?? ''
    return (file) =>
      `<link ${file.endsWith('.css') ? 'rel="preload" as="style"' : 'rel="modulepreload"'}${shared} href="${base}${encodeURI(file)}">`
  }
  return undefined
}

/** The files that importing a module fetches. */
function filesFor(module: string, { folder, options }: Setup, chunks: Chunk[]): string[] {
  const paths = [join(folder, module), join(options.context, module)]
    .filter((path) => existsSync(path))
    .flatMap((path) => [path, realpathSync(path)])
  const needed = new Set(
    chunks.filter(({ moduleIds }) => moduleIds.some((id) => paths.includes(normalize(id)))),
  )
  for (const { imports } of needed)
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) needed.add(chunk)
  return [...needed].flatMap(({ fileName, viteMetadata }) => [fileName, ...(viteMetadata?.importedCss ?? [])])
}

export function fillPages(context: PluginContext, bundle: OutputBundle, release: string, setup: Setup): void {
  function preloadLinks(tag: string, page: string, name: string): string {
    const chunks = Object.values(bundle).filter((file) => file.type === 'chunk')
    const module = attributeOf(tag, 'content') ?? ''
    const files = filesFor(module, setup, chunks)
    const link = linkWriter(page, chunks)
    if (link && files.length > 0)
      return [...new Set(files)]
        .filter((file) => !page.includes(file))
        .map(link)
        .join('')
    context.warn(
      link
        ? `${name}: overrides-preload names "${module}", which is not in the build. Give its path from ${setup.folder}, with the extension.`
        : `${name}: overrides-preload does nothing, as the page has no script tag for a chunk of this build.`,
    )
    return tag
  }

  for (const name of Object.keys(bundle).filter(mayBePage)) {
    const file = bundle[name]!
    if (file.type !== 'asset') continue
    const page = Buffer.from(file.source).toString()
    const filled = fillRelease(page, release).replace(PRELOAD_TAG, (tag) => preloadLinks(tag, page, name))
    if (filled !== page) file.source = filled
  }
}
