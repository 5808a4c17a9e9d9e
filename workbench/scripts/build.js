// Builds workbench/dist. `--no-types` skips the declarations, which take most of the time.
import { execFile } from 'node:child_process'
import { existsSync } from 'node:fs'
import { readFile, rm, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { thirdPartyNotices } from './third-party.js'

const root = fileURLToPath(new URL('..', import.meta.url))
const dist = join(root, 'dist')
const { dependencies, version } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'))

// The plugin's compiler is bundled, by the `paths` in tsconfig.json, so that the server and the editor
// always compile alike and the package installs on its own.
const server = () =>
  build({
    absWorkingDir: root,
    entryPoints: ['index', 'client', 'bin', 'worker']
      .map((name) => `src/${name}.ts`)
      .filter((file) => existsSync(join(root, file))),
    outdir: dist,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['module', 'main'],
    target: 'node20',
    external: Object.keys(dependencies),
    define: { VERSION: JSON.stringify(version) },
    metafile: true,
    logLevel: 'warning',
  })

async function declarations() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  await promisify(execFile)(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root })
}

await rm(dist, { recursive: true, force: true })
const [, ...bundles] = await Promise.all([process.argv.includes('--no-types') || declarations(), server()])
const metafiles = bundles.map(({ metafile }) => metafile)
await writeFile(join(dist, 'THIRD-PARTY.txt'), await thirdPartyNotices(root, metafiles))
