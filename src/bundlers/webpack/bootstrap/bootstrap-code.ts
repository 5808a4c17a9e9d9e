/** The text that sets the runtime up in one bootstrap, and the text that starts it. */
import type { Chunk, Compilation } from 'webpack'
import type { ResolvedOptions } from '../../../options/options.js'
import { minifyTable, queueHolder, runtimeCode, shortField } from '../../runtime-code.js'
import type { RegistryRow } from '../../../runtime/core/registry/providers.js'
import type { Table } from '../../../runtime/core/table.js'
import { runtimesOf } from '../graph/describe-build.js'
import type { Sealed } from '../sealed.js'
import { earlyBarrels } from './early-barrels.js'
import { createTable } from './table.js'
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

const listNames = (): string => `
for (var id in table) {
  var row = table[id];
  row.exports = row.exports || row.${shortField('providers')}.map(function (provider) { return provider.name });
}`

function declareTable(table: Table<RegistryRow>): string {
  const rows = Object.entries(table).map(([id, row]) => [
    id,
    repeatsNames(row) ? { ...row, exports: undefined } : row,
  ])
  const declaration = `var table = ${literal(minifyTable(Object.fromEntries(rows)))};`
  return Object.values(table).some(repeatsNames) ? declaration + listNames() : declaration
}

export function bootstrapCode(
  compilation: Compilation,
  options: ResolvedOptions,
): {
  install(sealed: Sealed, chunk: Chunk, surroundings: Surroundings): string
  start(sealed: Sealed, chunk: Chunk): string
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

  function wrapFactories({ graph, bundled, release }: Sealed): string {
    const links = graph.links
      .filter((key) => bundled.has(key) && !release.rows.has(key))
      .map((key) => release.names.get(key)!.id)
      .sort()
    const ids = `Object.keys(table)${links.length > 0 ? `.concat(${literal(links)})` : ''}`
    return `(${runtimeCode('wrap-factories', { es5 })})(${globals.moduleFactories}, ${ids})`
  }

  function withEarlyExports(sealed: Sealed, interceptors: string): string {
    const barrels = earlyBarrels(sealed)
    if (Object.keys(barrels).length === 0) return interceptors
    const code = runtimeCode('early-exports', { es5 })
    return `(${code})(${literal(barrels)}, ${globals.require}, ${interceptors})`
  }

  /** A script that came before the bundle asks for chunks at once, and the app has yet to set its public path. */
  function ensureChunkAfterStart(chunk: Chunk, cache: string): string {
    // A runtime chunk of its own waits for an entry in another script, which shows in the cache once it has run.
    const isApart = compilation.chunkGraph.getNumberOfEntryModules(chunk) === 0
    const started = isApart
      ? `new Promise(function wait(resolve) { Object.keys(${cache}).length ? resolve() : setTimeout(wait, 10, resolve) })`
      : 'Promise.resolve()'
    return `function (id) { return ${started}.then(function () { return ${globals.ensureChunk}(id) }) }`
  }

  function install(sealed: Sealed, chunk: Chunk, { hot, cache, wraps }: Surroundings): string {
    const { release, kept } = sealed
    // A hot update can bring a kind of module that the first build did not have.
    const features = hot ? { ...release.features, tla: true, commonjs: true } : release.features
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
      ensureChunk: ensureChunkAfterStart(chunk, cache),
    }
    const call = `${handle} = (${runtimeCode('webpack', { es5, ...features })})(${Object.values(parameters).join(', ')});`
    // A hot update runs this module again, and the runtime must keep its state.
    const update = hot ? `if (${handle}) for (var id in table) ${handle}Table[id] = table[id];\nelse ` : ''
    // A hot update can change what a module imports, under a script that has already applied.
    const tableOf = (whole: Table<RegistryRow>): Table<RegistryRow> =>
      hot ? whole : withoutUnlisted(whole, sealed)
    const table =
      sealed.declareTable?.(chunk, declareTable) ?? declareTable(tableOf(createTable(sealed, chunk)))
    const addImports = release.unlisted
      ? `${handle}AddImports = (${runtimeCode('unlisted-chunks', { es5 })})(table);`
      : ''
    return `${table}\n${update}${call}${addImports}`
  }

  function start({ release }: Sealed, chunk: Chunk): string {
    const addImports = release.unlisted ? `, addImports: ${handle}AddImports` : ''
    const call = `${handle}({ entry: ${literal(runtimesOf(chunk).join())}${addImports} })`
    return options.invalidateGlobal
      ? `${global}[${literal(options.invalidateGlobal)}] = ${call}.invalidate;`
      : `${call};`
  }
  return { install, start }
}
