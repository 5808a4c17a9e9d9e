// Builds dist/editor: the served editor and the extension's pages, which share Monaco and its workers.
import { copyFile, mkdir, readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { build } from 'esbuild'
import { buildPageAgent } from './build-page-agent.js'

const WORKERS = {
  'editor.worker': 'monaco-editor/editor/editor.worker',
  'css.worker': 'monaco-editor/languages/features/css/css.worker',
  'json.worker': 'monaco-editor/languages/features/json/json.worker',
  'ts.worker': 'src/editor/monaco/ts.worker.ts',
}

// Each language's worker imports the whole editor for side effects that mean nothing in a worker.
const withoutWidgets = {
  name: 'without-widgets',
  setup(builder) {
    builder.onResolve({ filter: /\/(?:browser|contrib)\/|\.css$/ }, ({ importer }) =>
      /languages[\\/]features[\\/]/.test(importer) ? { path: 'nothing', namespace: 'nothing' } : undefined,
    )
    builder.onLoad({ filter: /./, namespace: 'nothing' }, () => ({ contents: '' }))
  },
}

/** Resolves with esbuild's results. */
export async function buildEditor({ root, alias, version }) {
  const outdir = join(root, 'dist/editor')
  const source = (path) => join(root, 'src', path)
  const common = {
    absWorkingDir: root,
    outdir,
    alias,
    bundle: true,
    format: 'esm',
    target: ['chrome123', 'firefox121', 'safari17.5'],
    minify: true,
    metafile: true,
    logLevel: 'warning',
  }
  const page = await readFile(source('editor/index.html'), 'utf8')
  const manifest = JSON.parse(await readFile(source('extension/manifest.json'), 'utf8'))
  await mkdir(outdir, { recursive: true })
  await Promise.all([
    writeFile(join(outdir, 'index.html'), page.replaceAll('ENTRY', 'served')),
    writeFile(join(outdir, 'extension.html'), page.replaceAll('ENTRY', 'extension')),
    writeFile(
      join(outdir, 'shared.html'),
      page
        .replaceAll('ENTRY', 'shared')
        .replace('Overrides editor', 'Preview')
        .replace('the editor', 'the preview'),
    ),
    // Chrome takes numbers alone, with no pre-release tag.
    writeFile(
      join(outdir, 'manifest.json'),
      JSON.stringify({ ...manifest, version: version.split('-')[0] }, null, 2),
    ),
    copyFile(source('editor/icon.svg'), join(outdir, 'icon.svg')),
    copyFile(source('extension/icon.png'), join(outdir, 'icon.png')),
  ])
  const results = await Promise.all([
    build({
      ...common,
      entryPoints: {
        served: 'src/editor/served/main.tsx',
        shared: 'src/editor/served/shared.tsx',
        extension: 'src/extension/main.tsx',
      },
      splitting: true,
      loader: { '.ttf': 'file' },
      define: { PAGE_AGENT: JSON.stringify(await buildPageAgent()) },
    }),
    build({ ...common, entryPoints: WORKERS, plugins: [withoutWidgets] }),
    build({ ...common, entryPoints: { background: 'src/extension/background.ts' }, format: 'iife' }),
  ])
  // esbuild writes a stylesheet for each lazy chunk too. The pages' own hold all of their rules.
  const unused = Object.keys(results[0].metafile.outputs).filter((file) => /-\w{8}\.css$/.test(file))
  await Promise.all(unused.map((file) => rm(join(root, file))))
  return results
}
