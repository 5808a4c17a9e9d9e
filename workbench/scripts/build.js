// Builds workbench/dist, after the plugin's dist/. `--no-types` skips the declarations, which are slow,
// and `--no-editor` skips Monaco.
import { execFile } from 'node:child_process'
import { readFile, rm, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { isAbsolute, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { rollup } from 'rollup'
import { dts } from 'rollup-plugin-dts'
import { buildEditor } from './build-editor.js'
import { thirdPartyNotices } from './third-party.js'

const root = fileURLToPath(new URL('..', import.meta.url))
const dist = join(root, 'dist')
const { dependencies, version } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'))

// The plugin's built entry points are bundled, so that the server and the editor always compile alike
// and the package installs on its own. The `paths` in tsconfig.json give their types.
const alias = Object.fromEntries(
  ['compiler', 'project', 'runtime', 'verify'].map((entry) => [
    `unplugin-overrides/${entry}`,
    fileURLToPath(new URL(`../../dist/${entry}.js`, import.meta.url)),
  ]),
)

const forNode = {
  absWorkingDir: root,
  outdir: dist,
  alias,
  bundle: true,
  format: 'esm',
  platform: 'node',
  mainFields: ['module', 'main'],
  target: 'node20',
  external: Object.keys(dependencies),
  metafile: true,
  logLevel: 'warning',
  // The plugin's entry points name their shared chunks, also those that they use nothing of.
  logOverride: { 'ignored-bare-import': 'silent' },
}

const server = () =>
  build({
    ...forNode,
    entryPoints: ['index', 'client', 'bin', 'worker'].map((name) => `src/${name}.ts`),
    splitting: true,
    define: { VERSION: JSON.stringify(version) },
  })

// `unplugin-overrides/project` looks for these two files beside itself.
const toolchainProcess = () =>
  Promise.all([
    build({
      ...forNode,
      entryPoints: ['../dist/project-process.js'],
      // For the CommonJS packages in it.
      banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
    }),
    build({
      ...forNode,
      entryPoints: ['../dist/project-loader.cjs'],
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
    }),
  ])

async function declarations() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  await promisify(execFile)(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root })
  // The plugin need not be installed, so the types that come from it are bundled with ours.
  const emitted = join(dist, 'emitted')
  const pluginTypes = {
    name: 'plugin-types',
    resolveId: (id) => (id in alias ? join(emitted, `src/${id.split('/')[1]}.d.ts`) : null),
  }
  const bundle = await rollup({
    input: Object.fromEntries(
      ['index', 'client'].map((name) => [name, join(emitted, `workbench/src/${name}.d.ts`)]),
    ),
    external: (id) => !(id in alias) && !id.startsWith('.') && !isAbsolute(id),
    plugins: [pluginTypes, dts()],
  })
  await bundle.write({ dir: join(dist, 'types') })
  await rm(emitted, { recursive: true })
}

await rm(dist, { recursive: true, force: true })
const [, ...bundles] = await Promise.all([
  process.argv.includes('--no-types') || declarations(),
  server(),
  toolchainProcess(),
  process.argv.includes('--no-editor') ? [] : buildEditor({ root, alias, version }),
])
const metafiles = bundles.flat().map(({ metafile }) => metafile)
await writeFile(join(dist, 'THIRD-PARTY.txt'), await thirdPartyNotices(root, metafiles))
