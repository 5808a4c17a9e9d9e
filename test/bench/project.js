// What --project costs beside the app's own build: `npm run bench:project -- [bundler...]`.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  appendFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import sirv from 'sirv'
import { launchChromium } from '../support/browser.js'
import { EDITED_VIEW, generatedApp, realApp } from './apps.js'
import { alternate, median, printTable, ratio } from './figures.js'

const repository = join(import.meta.dirname, '../..')
const BIN = join(repository, 'dist/bin.js')
const ROUNDS = Number(process.env.ROUNDS ?? 5)
const TENANTS = 100

const PLUGIN = "!process.env.PLAIN && overrides({ expose: 'src/views/**', sources: true })"
const COUNT = 'if (process.env.COUNTER) await fetch(process.env.COUNTER)'

const webpackLike = (name, load, loader) => ({
  config: `import overrides from 'unplugin-overrides/${name}'
    ${COUNT}
    export default { mode: 'production', entry: './src/index.js', performance: false, cache: { type: 'memory' },
      module: { rules: [{ test: /\\.js$/, include: import.meta.dirname + '/src', ...${loader} }] }, plugins: [${PLUGIN}] }`,
  command: (watch) => [
    '--input-type=module',
    '--eval',
    `${load}
    bundler({ ...(await import(process.cwd() + '/${name}.config.mjs')).default, watch: ${watch} }, (error, stats) => {
      if (error || stats.hasErrors()) throw error ?? Error(stats.toString())
      console.log('built in')
    })`,
  ],
})

const BUNDLERS = {
  webpack: webpackLike(
    'webpack',
    "import bundler from 'webpack'",
    "{ loader: 'babel-loader', options: { presets: ['@babel/preset-react'] } }",
  ),
  rspack: webpackLike(
    'rspack',
    "import { rspack as bundler } from '@rspack/core'",
    "{ loader: 'builtin:swc-loader' }",
  ),
  vite: {
    config: `import overrides from 'unplugin-overrides/vite'
      import tailwind from '@tailwindcss/vite'
      ${COUNT}
      export default { plugins: [tailwind(), ${PLUGIN}],
        build: { reportCompressedSize: false, rollupOptions: { input: ['src/index.js', 'src/app.css'], output: { entryFileNames: ({ name }) => name === 'index' ? 'main.js' : 'app.js' } } } }`,
    command: (watch) => [
      join(repository, 'node_modules/vite/bin/vite.js'),
      'build',
      ...(watch ? ['--watch'] : []),
    ],
  },
}

/** The app of real libraries, with 1,000 modules of its own beside it. */
function createApp(root, name) {
  realApp(root)
  generatedApp(join(root, 'src/sections'), 1030)
  rmSync(join(root, 'src/sections/package.json'))
  appendFileSync(join(root, 'src/index.js'), "\nimport './sections/src/index.js'")
  writeFileSync(join(root, 'src/app.css'), "@import 'tailwindcss' source(none);\n@source './**/*.js';")
  writeFileSync(join(root, `${name}.config.mjs`), BUNDLERS[name].config)
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(repository, join(root, 'node_modules/unplugin-overrides'))
}

function timed(root, args, env) {
  const start = performance.now()
  execFileSync(process.execPath, args, { cwd: root, env: { ...process.env, ...env }, stdio: 'pipe' })
  return performance.now() - start
}

function start(root, args, env) {
  const child = spawn(process.execPath, args, {
    cwd: root,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]()
  async function printed(pattern) {
    for (let next; !(next = await lines.next()).done;) if (pattern.test(next.value)) return next.value
    throw Error(`${args[1]} ended without printing ${pattern}`)
  }
  return { child, printed }
}

/** From each save of a changed title to `done`. The first save is not warm. */
async function editTimes(file, done) {
  const source = readFileSync(file, 'utf8')
  const times = []
  for (let edit = 0; edit <= ROUNDS; edit++) {
    await sleep(500)
    const finished = done(`Edit ${edit}`)
    const from = performance.now()
    writeFileSync(file, source.replace('Orders, view 0', `Edit ${edit}`))
    await finished
    times.push(performance.now() - from)
  }
  writeFileSync(file, source)
  return times.slice(1)
}

async function rebuilds(root, name) {
  const { child, printed } = start(root, BUNDLERS[name].command(true), { PLAIN: '1' })
  await printed(/built in/)
  return editTimes(join(root, EDITED_VIEW), () => printed(/built in/)).finally(() => child.kill())
}

async function liveEdits(root, browser) {
  const { child, printed } = start(root, [BIN, 'dev', '--project', '.', '--port', '0'])
  const url = (await printed(/overrides\.js/)).trim()
  writeFileSync(
    join(root, 'dist/index.html'),
    `<body><script src="${url}"></script><script type="module" src="main.js"></script>`,
  )
  const server = createServer(sirv(join(root, 'dist'))).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const page = await browser.newPage()
  await page.goto(`http://127.0.0.1:${server.address().port}/`)
  const { id } = JSON.parse(readFileSync(join(root, 'dist/overrides.manifest.json'))).modules[
    EDITED_VIEW.replace('.js', '')
  ]
  const changed = ([module, title]) =>
    new Promise((resolve) => {
      const [runtime] = globalThis.__overrides__.runtimes
      runtime.on('change', () => runtime.require(module).title === title && resolve())
    })
  const times = await editTimes(join(root, 'overrides', EDITED_VIEW), (title) =>
    page.evaluate(changed, [id, title]),
  )
  await page.close()
  server.close()
  child.kill()
  return times
}

async function checkTenants(root) {
  for (let tenant = 0; tenant < TENANTS; tenant++) {
    cpSync(join(root, 'overrides'), join(root, `tenants/${tenant}`), { recursive: true })
    appendFileSync(join(root, `tenants/${tenant}`, EDITED_VIEW), `export const tenant = ${tenant}`)
  }
  let starts = 0
  const counter = createServer((_, response) => response.end(String(++starts))).listen(0, '127.0.0.1')
  await once(counter, 'listening')
  const from = performance.now()
  const COUNTER = `http://127.0.0.1:${counter.address().port}`
  await start(root, [BIN, 'check', '--each', 'tenants', '--project', '.'], { COUNTER }).printed(/100 fine/)
  counter.close()
  return `${((performance.now() - from) / 1000).toFixed(1)} s, ${starts} start`
}

const ms = (times) => `${Math.round(median(times))} ms`
mkdirSync(join(repository, '.cache'), { recursive: true })
const scratch = mkdtempSync(join(repository, '.cache/bench-'))
const browser = await launchChromium()
const rows = []
try {
  for (const name of process.argv[2] ? process.argv.slice(2) : Object.keys(BUNDLERS)) {
    const root = join(scratch, name)
    createApp(root, name)
    const rebuilt = await rebuilds(root, name)
    timed(root, BUNDLERS[name].command(false))
    timed(root, [BIN, 'eject', EDITED_VIEW])
    const edited = await liveEdits(root, browser)
    const checked = await checkTenants(root)
    cpSync(join(root, 'dist/overrides.manifest.json'), join(root, 'release.json'))
    const own = () => timed(root, BUNDLERS[name].command(false), { PLAIN: '1' })
    const fork = () =>
      timed(root, [BIN, 'build', '--project', '.', '--manifest', 'release.json', '--out', 'acme.js'])
    const [built, forked] = (await alternate([own, fork], ROUNDS, (run) => run())).values()
    rows.push([
      name,
      ms(built),
      `${ms(forked)}, ${ratio(forked, built)}`,
      ms(rebuilt),
      `${ms(edited)}, ${ratio(edited, rebuilt)}`,
      checked,
    ])
  }
} finally {
  await browser.close()
  rmSync(scratch, { recursive: true, force: true })
}
printTable(
  'With --project',
  [
    '',
    "The app's build",
    '`build`, one fork',
    "The app's rebuild",
    'An edit, to the page',
    `\`check\`, ${TENANTS} tenants`,
  ],
  rows,
)
