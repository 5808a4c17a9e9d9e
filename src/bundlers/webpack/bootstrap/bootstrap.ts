/** Puts the runtime into the bootstrap of every runtime chunk that needs it. */
import type { Chunk, Compilation, RuntimeModule } from 'webpack'
import { PLUGIN_NAME } from '../../../common/errors.js'
import type { ResolvedOptions } from '../../../options/options.js'
import { bootstrapCode } from './bootstrap-code.js'
import type { RestOfTable } from './first-load.js'
import type { WebpackLike } from '../bundler.js'
import { runtimesOf } from '../graph/describe-build.js'
import type { Sealed } from '../sealed.js'

export function addBootstrap(
  compilation: Compilation,
  bundler: WebpackLike,
  options: ResolvedOptions,
  sealed: () => Sealed | undefined,
): void {
  const { RuntimeGlobals: globals, RuntimeModule: Base, sources } = compilation.compiler.webpack
  const { additionalTreeRuntimeRequirements, runtimeRequirementInTree } = compilation.hooks
  const ownCache = bundler.keepInlining?.(
    compilation,
    (module) => !!sealed()?.graph.reports.has(module.identifier()),
  )
  const { install, start, restOf } = bootstrapCode(compilation, options)

  const runtimeModule = (name: string, stage: number, generate: () => string): RuntimeModule => {
    let code: string | undefined
    return Object.assign(new Base(name, stage), { generate: () => (code ??= generate()) })
  }

  // These are known by the time that runtime modules are generated.
  let hot = false
  runtimeRequirementInTree.for(globals.hmrDownloadManifest).tap(PLUGIN_NAME, () => void (hot = true))
  /** The chunks where only we have an interest in factories, so that we can wrap them. */
  const unshared = new Set<Chunk>()
  for (const name of ownCache ? [globals.interceptModuleExecution, globals.moduleFactories] : []) {
    runtimeRequirementInTree.for(name).tap(PLUGIN_NAME, (chunk, requirements) => {
      if (unshared.delete(chunk)) requirements.add(globals.interceptModuleExecution)
    })
  }

  const rests: RestOfTable[] = []
  const stage = compilation.compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL
  compilation.hooks.processAssets.tap({ name: PLUGIN_NAME, stage }, () => {
    for (const { name, code } of hot ? [] : rests)
      compilation.emitAsset(name, new sources.RawSource(code), { immutable: true, minimized: true })
  })

  let needed: Set<string> | undefined
  additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (chunk, requirements) => {
    const state = sealed()
    if (!state) return
    const { graph, bundled } = state
    needed ??= new Set(
      [...graph.exposed.keys(), ...graph.links].flatMap(
        (key) => bundled.get(key)?.chunks.flatMap(runtimesOf) ?? [],
      ),
    )
    if (!runtimesOf(chunk).some((runtime) => needed!.has(runtime))) return

    const wanted = ownCache
      ? [globals.moduleFactoriesAddOnly]
      : [globals.moduleFactories, globals.moduleCache, globals.interceptModuleExecution]
    for (const name of [globals.require, ...wanted]) requirements.add(name)
    const rest = restOf(state, chunk)
    if (rest) {
      rests.push(rest)
      for (const name of [globals.loadScript, globals.publicPath]) requirements.add(name)
    }
    if (ownCache) unshared.add(chunk)
    const cache = ownCache ?? globals.moduleCache
    // The chunk loader's stage lies between these two.
    compilation.addRuntimeModule(
      chunk,
      runtimeModule('overrides', Base.STAGE_BASIC, () =>
        install(state, chunk, { hot, cache, wraps: unshared.has(chunk) }),
      ),
    )
    compilation.addRuntimeModule(
      chunk,
      runtimeModule('overrides start', Base.STAGE_TRIGGER, () => start(state, chunk)),
    )
  })
}
