/** The text that sets the runtime up in one bootstrap, and the text that starts it. */
import type { Chunk, Compilation } from 'webpack'
import { remember } from '../../../common/remember.js'
import type { ResolvedOptions } from '../../../options/options.js'
import { compactTable, layersCode, queueHolder, runtimeCode } from '../../runtime-code.js'
import type { RegistryRow } from '../../../runtime/core/registry/providers.js'
import type { Table } from '../../../runtime/core/table.js'
import { runtimesOf } from '../graph/describe-build.js'
import type { Sealed } from '../sealed.js'
import { earlyBarrels } from './early-barrels.js'
import { createTable } from './table.js'
import { splitFirstLoad, withoutLiveRows, type RestOfTable } from './first-load.js'
import { withoutUnlisted } from './unlisted.js'

interface Surroundings {
  hot: boolean
  /** The code for the bundler's module cache. */
  cache: string
  /** The bootstrap has no interceptors. */
  wraps: boolean
}

/** Safe in an inline script, and in ES5. */
const literal = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[<\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

/** From this many names, a barrel's row is smaller with the code that lists them than with the list. */
const MANY_NAMES = 6

const repeatsNames = ({ exports, providers }: RegistryRow): boolean =>
  exports.length >= MANY_NAMES && literal(providers?.map(({ name }) => name) ?? []) === literal(exports)

const LIST_NAMES = `
for (var id in table) {
  var row = table[id];
  row.exports = row.exports || row.providers.map(function (provider) { return provider.name });
}`

function declareTable(table: Table<RegistryRow>): string {
  const rows = Object.entries(table).map(([id, row]) => [
    id,
    repeatsNames(row) ? { ...row, exports: undefined } : row,
  ])
  const declaration = `var table = ${literal(compactTable(Object.fromEntries(rows)))};`
  return Object.values(table).some(repeatsNames) ? declaration + LIST_NAMES : declaration
}

const entryOf = (chunk: Chunk): string => literal(runtimesOf(chunk).join())

export function bootstrapCode(
  compilation: Compilation,
  options: ResolvedOptions,
): {
  install(sealed: Sealed, chunk: Chunk, surroundings: Surroundings): string
  start(sealed: Sealed, chunk: Chunk): string
  /** The file with the rows that lie outside a runtime chunk's first load, if it has one. */
  restOf(sealed: Sealed, chunk: Chunk): RestOfTable | undefined
} {
  const { compiler, outputOptions } = compilation
  const globals = compiler.webpack.RuntimeGlobals
  const { environment, chunkFormat, chunkLoadingGlobal, globalObject } = outputOptions
  const es5 = !(
    environment?.arrowFunction &&
    environment.const &&
    environment.destructuring &&
    environment.templateLiteral !== false
  )
  const global = environment?.globalThis
    ? 'globalThis'
    : '(typeof globalThis == "object" ? globalThis : self)'
  const pushesKey = `${globalObject}[${literal(chunkLoadingGlobal)}]`
  const handle = `${globals.require}.overrides`

  const isLive = ({ release }: Sealed, hot: boolean): boolean => release.features.live || hot

  /** Without the live layer, a module is wrapped only once it has an override. */
  function wrapFactories(sealed: Sealed): string {
    const { graph, bundled, release } = sealed
    const links = graph.links.flatMap((key) => (bundled.has(key) ? release.names.get(key)!.id : [])).sort()
    const ids = isLive(sealed, false) ? `Object.keys(table).concat(${literal(links)})` : literal(links)
    return `(${runtimeCode('wrap-factories', { es5 })})(${globals.moduleFactories}, ${ids})`
  }

  const splits = new Map<Chunk, ReturnType<typeof splitFirstLoad>>()
  function splitOf(sealed: Sealed, chunk: Chunk): ReturnType<typeof splitFirstLoad> {
    // The rest comes by the chunk loader's script element, which other targets lack.
    const mayLeaveOut = options.lazyTable && outputOptions.chunkLoading === 'jsonp' && !sealed.declareTable
    if (!mayLeaveOut || isLive(sealed, false)) return undefined
    const fileFor = (rows: Table<RegistryRow>): string =>
      `${queueHolder(global)}.__overrides__.push([${literal(options.namespace)}, function (runtime) { if (runtime.release === ${literal(sealed.release.manifest.release)} && runtime.entry === ${entryOf(chunk)}) runtime.addRows(${literal(compactTable(rows))}) }]);\n`
    return remember(splits, chunk, () =>
      splitFirstLoad(withoutLiveRows(createTable(sealed, chunk)), outputOptions.chunkFilename, fileFor),
    )
  }

  const fetchRest = ({ name }: RestOfTable): string =>
    `function () { return new Promise(function (resolve, reject) { var url = ${globals.publicPath} + ${literal(name)}; ${globals.loadScript}(url, function (event) { event.type == "load" ? resolve() : reject(Error("Loading " + url + " failed.")) }) }) }`

  function withEarlyExports(sealed: Sealed, interceptors: string): string {
    const barrels = earlyBarrels(sealed)
    if (Object.keys(barrels).length === 0) return interceptors
    const code = runtimeCode('early-exports', { es5 })
    return `(${code})(${literal(barrels)}, ${globals.require}, ${interceptors})`
  }

  /** A script that came before the bundle asks for files at once, and the app has yet to set its public path. */
  function afterStart(chunk: Chunk, cache: string, fetch: string): string {
    // A runtime chunk of its own waits for an entry in another script, which shows in the cache once it has run.
    const isApart = compilation.chunkGraph.getNumberOfEntryModules(chunk) === 0
    const started = isApart
      ? `new Promise(function wait(resolve) { Object.keys(${cache}).length ? resolve() : setTimeout(wait, 10, resolve) })`
      : 'Promise.resolve()'
    return `function (id) { return ${started}.then(function () { return (${fetch})(id) }) }`
  }

  function install(sealed: Sealed, chunk: Chunk, { hot, cache, wraps }: Surroundings): string {
    const { release, kept } = sealed
    // A hot update can bring a kind of module that the first build did not have.
    const { tla, commonjs } = hot ? { tla: true, commonjs: true } : release.features
    const split = hot ? undefined : splitOf(sealed, chunk)
    // In the order of the parameters in runtime/hosts/webpack.ts.
    const parameters = {
      namespace: literal(options.namespace),
      release: literal(release.manifest.release),
      table: hot ? `(${handle}Table = table)` : 'table',
      kept: literal(kept.map((key) => release.names.get(key)!.id).sort()),
      overrideChunk: literal(options.overrideChunk),
      global: queueHolder(global),
      pushes: chunkFormat === 'array-push' ? `${pushesKey} = ${pushesKey} || []` : '[]',
      require: globals.require,
      factories: globals.moduleFactories,
      cache,
      interceptors: withEarlyExports(
        sealed,
        wraps ? wrapFactories(sealed) : globals.interceptModuleExecution,
      ),
      ensureChunk: afterStart(chunk, cache, globals.ensureChunk),
      addLayers: isLive(sealed, hot) ? `function (core) { ${layersCode(release, 'core', es5)} }` : 'null',
      ...(split && { fetchRows: afterStart(chunk, cache, fetchRest(split.rest)) }),
    }
    const call = `${handle} = (${runtimeCode('webpack', { es5, tla, commonjs })})(${Object.values(parameters).join(', ')});`
    // A hot update runs this module again, and the runtime must keep its state.
    const update = hot ? `if (${handle}) for (var id in table) ${handle}Table[id] = table[id];\nelse ` : ''
    const declare = (rows: Table<RegistryRow>): string =>
      declareTable(isLive(sealed, hot) ? rows : withoutLiveRows(rows))
    // A hot update can change what a module imports, under a script that has already applied.
    const tableOf = (whole: Table<RegistryRow>): Table<RegistryRow> =>
      hot ? whole : withoutUnlisted(whole, sealed)
    const table =
      sealed.declareTable?.(chunk, declare) ?? declare(split?.listed ?? tableOf(createTable(sealed, chunk)))
    const addImports = release.unlisted
      ? `${handle}AddImports = (${runtimeCode('unlisted-chunks', { es5 })})(table);`
      : ''
    return `${table}\n${update}${call}${addImports}`
  }

  function start({ release }: Sealed, chunk: Chunk): string {
    const addImports = release.unlisted ? `, addImports: ${handle}AddImports` : ''
    const call = `${handle}({ entry: ${entryOf(chunk)}${addImports} })`
    return options.invalidateGlobal
      ? `${global}[${literal(options.invalidateGlobal)}] = ${call}.invalidate;`
      : `${call};`
  }
  return { install, start, restOf: (sealed, chunk) => splitOf(sealed, chunk)?.rest }
}
