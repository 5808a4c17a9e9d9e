// Builds random graphs without the plugin and with it, and runs them three ways: plain, exposed and forked.
import { basename, join } from 'node:path'
import { compile, eject, formatDiagnostic } from '../../dist/compiler.js'
import { createPage, plain } from '../support/page.js'
import { writeFiles } from '../support/project.js'
import { BEFORE_TRANSFORM, filesOf, hasFixedOrder } from './random-graph.js'

const STUCK_AFTER = Number(process.env.GRAPH_PATIENCE ?? 10_000)
const OPTIONS = { expose: '*/exposed/*', sources: true, ignoreCopies: true }

/** `chunks` parts each graph's modules by hand. */
function webpackSettings({ chunks }) {
  const use = {
    loader: join(import.meta.dirname, 'transform-loader.cjs'),
    options: { text: BEFORE_TRANSFORM },
  }
  const odd = { test: /m[135]\.js$/, chunks: 'all', enforce: true }
  return {
    config: {
      module: { rules: [{ test: /m\d\.js$/, use }] },
      optimization: { minimize: false, ...(chunks && { splitChunks: { cacheGroups: { odd } } }) },
    },
  }
}

function rollupSettings({ format, chunks }) {
  const transform = (code) =>
    code.includes(BEFORE_TRANSFORM)
      ? { code: code.replaceAll(BEFORE_TRANSFORM, 'transformed'), map: null }
      : null
  function manualChunks(id) {
    // Otherwise one graph's chunk takes the CommonJS helpers, and every other graph runs that chunk.
    if (id === '\0commonjsHelpers.js') return 'helpers'
    return /m[135]\.js$/.test(id) ? `${basename(join(id, '../..'))}-odd` : undefined
  }
  return {
    format,
    minify: false,
    plugins: [{ name: 'transform', transform }],
    output: chunks ? { manualChunks } : {},
  }
}

/** Modules that wait for each other would otherwise hold the test until its own limit, and name no graph. */
function unlessStuck(work) {
  let timer
  const stuck = new Promise((_, reject) => (timer = setTimeout(reject, STUCK_AFTER, Error('It never ended'))))
  return Promise.race([work, stuck]).finally(() => clearTimeout(timer))
}

async function observe(build, entry, isOrdered, script) {
  const page = createPage()
  if (script) page.run(script)
  const run = async () => plain(await (await page.load(build, build.entries[entry])).app())
  // A script has no other way to tell that its asynchronous entry has failed.
  const onRejection = (error) => page.consoleErrors.push(error)
  process.on('unhandledRejection', onRejection)
  try {
    const result = await unlessStuck(run())
    return { result, log: isOrdered ? page.log : page.log.sort(), errors: page.consoleErrors.map(String) }
  } catch (error) {
    return { thrown: String(error), errors: page.consoleErrors.map(String) }
  } finally {
    await page.settle()
    process.off('unhandledRejection', onRejection)
  }
}

/**
 * Compiles a script that forks every exposed module of a graph. A module that the build transformed is left out if the
 * compiler says so, as its file is not the whole truth.
 */
async function forkAll({ manifest }, entry) {
  const forks = Object.entries(manifest.modules)
    .filter(([path, { exposed }]) => exposed && path.startsWith(`${entry}/`))
    .map(([path]) => eject(path, { manifest }))
  const compileAll = (list) => compile(Object.assign({}, ...list.map(({ files }) => files)), { manifest })
  const { diagnostics } = await compileAll(forks)
  const isToldOf = ({ file, files }) =>
    files[file].includes(BEFORE_TRANSFORM) &&
    diagnostics.some((diagnostic) => diagnostic.file === file && diagnostic.code !== 'order')
  const faithful = forks.filter((fork) => !isToldOf(fork))
  if (faithful.length === 0) return { script: '', diagnostics }
  const result = await compileAll(faithful)
  if (!result.ok) throw Error(result.diagnostics.map(formatDiagnostic).join('\n'))
  return result
}

/**
 * Builds graphs as the entries of one app. For each, `plain`, `exposed` and `forked` are what it did.
 * `isToldOf` means that the build warned of a cycle that it cannot keep.
 */
export async function compareGraphs(bundler, root, graphs, { format = 'es', chunks, ...options } = {}) {
  const features = { awaits: format === 'es', meta: format === 'es' }
  writeFiles(root, Object.assign({}, ...graphs.map((nodes, at) => filesOf(nodes, `g${at}`, features))))
  const entry = Object.fromEntries(graphs.map((_, at) => [`g${at}`, `./g${at}/main.js`]))
  const settings = { entry, ...(bundler.hasRegistry ? webpackSettings : rollupSettings)({ format, chunks }) }
  const without = await bundler.build(root, { ...settings, options: false })
  const build = await bundler.build(root, { ...settings, options: { ...OPTIONS, ...options } })

  const results = []
  for (const [at, name] of Object.keys(entry).entries()) {
    const isOrdered = bundler.hasRegistry || (!chunks && hasFixedOrder(graphs[at], format))
    const { script, diagnostics } = await forkAll(build, name)
    results.push({
      folder: join(root, name),
      keepsForksInOrder: !diagnostics.some(({ code }) => code === 'order'),
      isToldOf: build.warnings.some((warning) => warning.includes(`As ${name}/`)),
      plain: await observe(without, name, isOrdered),
      exposed: await observe(build, name, isOrdered),
      forked: await observe(build, name, isOrdered, script),
    })
  }
  return results
}
