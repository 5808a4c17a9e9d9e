import { basename, extname } from 'node:path'
import { build } from 'esbuild'
import { assetTags } from './html.js'
import { inPlayground } from './paths.js'

/** Bundles one of the playground's own pages, which need no plugin, and returns the tags that load it. */
export async function buildPageScript(entry: string, folder: string): Promise<string> {
  await build({
    entryPoints: [inPlayground(entry)],
    outdir: folder,
    bundle: true,
    minify: true,
    target: 'es2022',
    logLevel: 'silent',
  })
  const name = basename(entry, extname(entry))
  return assetTags({ scripts: [`${name}.js`], styles: [`${name}.css`], isModule: false })
}
