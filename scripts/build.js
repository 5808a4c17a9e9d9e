// Builds dist/ from src/. `--no-types` skips the declarations, which take most of the time.
import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { cp, readFile, readdir, rename, rm, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { buildRuntimes } from './build-runtime.js'
import { buildScriptHost } from './build-script-host.js'

const root = fileURLToPath(new URL('..', import.meta.url))
const dist = join(root, 'dist')

const BUNDLERS = ['webpack', 'rspack', 'rsbuild', 'rollup', 'rolldown', 'vite']
const present = (names) => names.filter((name) => existsSync(join(root, `src/${name}.ts`)))
const sources = (names) => present(names).map((name) => `src/${name}.ts`)

const SCRIPT_HOST = JSON.stringify(await buildScriptHost())

const common = { absWorkingDir: root, outdir: dist, bundle: true, packages: 'external', logLevel: 'warning' }
const forNode = { ...common, platform: 'node', target: 'node20' }
const esm = {
  format: 'esm',
  splitting: true,
  chunkNames: 'chunk-[hash]',
  define: { DIST_URL: '__distUrl' },
  banner: { js: 'const __distUrl = /* @__PURE__ */ new URL(".", import.meta.url).href;' },
}
const cjs = {
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  define: { DIST_URL: '__distUrl' },
  banner: { js: '"use strict";\nconst __distUrl = require("node:url").pathToFileURL(__dirname + "/").href;' },
}
// `require()` gives the function itself, and `.default` serves configs that were compiled from ESM.
const callable = { js: 'module.exports = Object.assign(module.exports.default, module.exports);' }

const callableDeclaration = (source) => `import overrides from '${source}';
declare const callable: typeof overrides & { default: typeof overrides };
export = callable;
`

// Tools that read exports from the text do not see `default` in esbuild's own list.
const namedDefault = { js: '0 && (module.exports.default = 0);' }

/** For browsers too, so nothing of Node is added. */
function portable(format, extension) {
  const link = {
    name: 'link',
    setup: (builder) =>
      builder.onResolve({ filter: /\/app-link\.js$/ }, ({ kind }) =>
        kind === 'entry-point' ? null : { path: `./unplugin-overrides-link${extension}`, external: true },
      ),
  }
  return build({
    ...common,
    entryPoints: [
      ...sources(['runtime', 'compiler']),
      { in: 'src/runtime/boot/app-link.ts', out: 'unplugin-overrides-link' },
    ],
    platform: 'neutral',
    target: 'es2020',
    format,
    outExtension: { '.js': extension },
    define: { SCRIPT_HOST },
    plugins: [link],
  })
}

/** Persistent caches watch the loader's file, and must notice a change to the code that it calls. */
async function sourceStamp() {
  const hash = createHash('sha256')
  const folder = join(root, 'src')
  for (const name of (await readdir(folder, { recursive: true })).sort())
    if (name.endsWith('.ts')) hash.update(await readFile(join(folder, name)))
  return { js: `"use strict"; // ${hash.digest('hex')}` }
}

async function declarations() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  const flags = [
    '--noEmit',
    'false',
    '--declaration',
    '--emitDeclarationOnly',
    '--noCheck',
    '--rootDir',
    'src',
  ]
  await promisify(execFile)(process.execPath, [tsc, ...flags, '--outDir', 'dist/types'], { cwd: root })
  // The same files again, where TypeScript reads them as CommonJS.
  const folder = join(dist, 'types-cjs')
  await cp(join(dist, 'types'), folder, { recursive: true })
  await writeFile(join(folder, 'package.json'), '{ "type": "commonjs" }\n')
  for (const name of present(BUNDLERS)) {
    await rename(join(folder, `${name}.d.ts`), join(folder, `${name}-default.d.ts`))
    await writeFile(join(folder, `${name}.d.ts`), callableDeclaration(`./${name}-default.js`))
  }
}

await rm(dist, { recursive: true, force: true })
await Promise.all([
  process.argv.includes('--no-types') || declarations(),
  buildRuntimes(join(dist, 'bootstrap')),
  build({ ...forNode, ...esm, entryPoints: sources(['index', 'next', ...BUNDLERS]) }),
  build({ ...forNode, ...cjs, entryPoints: sources(['index']), footer: namedDefault }),
  build({ ...forNode, ...cjs, entryPoints: sources(BUNDLERS), footer: callable }),
  build({
    ...forNode,
    ...cjs,
    entryPoints: sources(['loader']),
    footer: callable,
    banner: await sourceStamp(),
  }),
  build({
    ...forNode,
    ...esm,
    chunkNames: 'cli-[hash]',
    define: { ...esm.define, SCRIPT_HOST },
    entryPoints: [
      ...sources(['bin', 'project', 'verify']),
      { in: 'src/project/process/main.ts', out: 'project-process' },
    ],
  }),
  build({ ...forNode, ...cjs, entryPoints: sources(['next', 'project', 'server']) }),
  build({ ...forNode, ...cjs, define: { ...cjs.define, SCRIPT_HOST }, entryPoints: sources(['verify']) }),
  build({
    ...forNode,
    ...esm,
    splitting: false,
    entryPoints: [...sources(['server']), { in: 'src/server/thread-main.ts', out: 'server-thread' }],
  }),
  build({
    ...forNode,
    ...cjs,
    entryPoints: { 'project-loader': 'src/project/drivers/webpack/loader.ts' },
    footer: callable,
  }),
  portable('esm', '.js'),
  portable('cjs', '.cjs'),
])
