/** Puts the runtime into the bootstrap of every runtime chunk that needs it. */
import type { Chunk, Compilation, RuntimeModule } from 'webpack'
import { PLUGIN_NAME } from '../../core/errors.js'
import type { ResolvedOptions } from '../../core/options.js'
import type { Release } from '../../core/release.js'
import { runtimeCode } from '../../core/runtime-code.js'
import { runtimesOf, type Bundled } from './describe-build.js'
import type { Graph } from './read-graph.js'
import { createTable } from './table.js'

export interface Sealed {
  graph: Graph
  bundled: ReadonlyMap<string, Bundled>
  release: Release
  /** The keys of the modules that `flush` leaves. */
  kept: string[]
}

/** Safe in an inline script, and in ES5. */
const literal = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[<\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

export function addBootstrap(
  compilation: Compilation,
  options: ResolvedOptions,
  sealed: () => Sealed | undefined,
): void {
  const { RuntimeGlobals: globals, RuntimeModule: Base } = compilation.compiler.webpack
  const { environment, chunkFormat, chunkLoadingGlobal, globalObject } = compilation.outputOptions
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

  const install = (state: Sealed, chunk: Chunk, hot: boolean): string => {
    const { release, kept } = state
    const table = literal(createTable(state, chunk))
    // A hot update can bring a kind of module that the first build did not have.
    const features = hot ? { tla: true, commonjs: true } : release.features
    const call = `${handle} = (${runtimeCode('webpack', { es5, ...features })})(${[
      literal(options.namespace),
      literal(release.manifest.release),
      hot ? `(${handle}Table = table)` : table,
      literal(kept.map((key) => release.names.get(key)!.id).sort()),
      literal(options.overrideChunk),
      global,
      chunkFormat === 'array-push' ? `${pushesKey} = ${pushesKey} || []` : '[]',
      globals.require,
      globals.moduleFactories,
      globals.moduleCache,
      globals.interceptModuleExecution,
      `function (id) { return ${globals.ensureChunk}(id) }`,
    ].join(', ')});`
    // A hot update runs this module again, and the runtime must keep its state.
    return hot
      ? `var table = ${table};\nif (${handle}) for (var id in table) ${handle}Table[id] = table[id];\nelse ${call}`
      : call
  }
  const start = options.invalidateGlobal
    ? `${global}[${literal(options.invalidateGlobal)}] = ${handle}().invalidate;`
    : `${handle}();`

  const runtimeModule = (name: string, stage: number, generate: () => string): RuntimeModule => {
    let code: string | undefined
    return Object.assign(new Base(name, stage), { generate: () => (code ??= generate()) })
  }

  let needed: Set<string> | undefined
  // This is known by the time that runtime modules are generated.
  let hot = false
  compilation.hooks.runtimeRequirementInTree
    .for(globals.hmrDownloadManifest)
    .tap(PLUGIN_NAME, () => void (hot = true))
  compilation.hooks.additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (chunk, requirements) => {
    const state = sealed()
    if (!state) return
    const { graph, bundled } = state
    needed ??= new Set(
      [...graph.exposed.keys(), ...graph.links].flatMap(
        (key) => bundled.get(key)?.chunks.flatMap(runtimesOf) ?? [],
      ),
    )
    if (!runtimesOf(chunk).some((runtime) => needed!.has(runtime))) return

    for (const name of [
      globals.require,
      globals.moduleFactories,
      globals.moduleCache,
      globals.interceptModuleExecution,
    ]) {
      requirements.add(name)
    }
    // The chunk loader's stage lies between these two.
    compilation.addRuntimeModule(
      chunk,
      runtimeModule('overrides', Base.STAGE_BASIC, () => install(state, chunk, hot)),
    )
    compilation.addRuntimeModule(
      chunk,
      runtimeModule('overrides start', Base.STAGE_TRIGGER, () => start),
    )
  })
}
