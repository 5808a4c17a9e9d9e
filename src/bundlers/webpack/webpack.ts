import { join } from 'node:path'
import type { Chunk, Compilation } from 'webpack'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import { digest } from '../../ids/hash.js'
import type { WebpackLike } from './bundler.js'
import { LOADER, LOADER_ALIAS } from './load/loader-protocol.js'

const CHUNK_ID_LENGTH = 6

/** A chunk's name, or else its root modules, which tell it from the others and seldom change. */
function describeChunk({ chunkGraph }: Compilation, chunk: Chunk): string {
  const roots = (): string =>
    chunkGraph
      .getChunkRootModules(chunk)
      .map((module) => chunkGraph.getModuleId(module))
      .sort()
      .join()
  return (
    chunk.name ??
    `${roots()} ${[chunk.runtime ?? []].flatMap((runtime) => (typeof runtime === 'string' ? runtime : [...runtime])).sort()}`
  )
}

export const webpack: WebpackLike = {
  name: 'webpack',
  supported: ['5.75.0', '6.0.0'],
  version(compiler) {
    if ('rspack' in compiler)
      throw new OverridesError("This is the plugin for webpack. Import 'unplugin-overrides/rspack' instead.")
    // webpack 4 has no `compiler.webpack`.
    return compiler.webpack?.version ?? '4'
  },

  optOut(compilation, modules) {
    // Before the pass that works out which exports are used, so that it follows re-exports from these.
    compilation.hooks.optimizeDependencies.tap({ name: PLUGIN_NAME, stage: -100 }, () => {
      for (const [module, whole] of modules()) {
        // JSON modules ignore `buildInfo.moduleConcatenationBailout`.
        module.getConcatenationBailoutReason = () => PLUGIN_NAME
        if (whole) compilation.moduleGraph.getExportsInfo(module).setUsedInUnknownWay(undefined)
      }
    })
  },

  // An inlined entry is compiled as it downloads. As a factory it is parsed again on the main thread, which delays start-up.
  keepInlining(compilation, isOurs) {
    const { JavascriptModulesPlugin } = compilation.compiler.webpack.javascript
    JavascriptModulesPlugin.getCompilationHooks(compilation).inlineInRuntimeBailout.tap(
      PLUGIN_NAME,
      (module) => (isOurs(module) ? 'overrides can reach it' : undefined),
    )
    return '__webpack_module_cache__'
  },

  installLoader(compiler) {
    const alias = join(compiler.context, LOADER_ALIAS)
    compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, ({ hooks }) =>
      hooks.afterResolve.tap(PLUGIN_NAME, ({ createData }) => {
        createData.request &&= createData.request.replaceAll(LOADER, alias)
      }),
    )
    return LOADER
  },

  resolveUnwatched({ resolverFactory }) {
    const resolver = resolverFactory.get('normal', { dependencyType: 'esm' })
    return (folder, request) =>
      new Promise((done) => resolver.resolve({}, folder, request, {}, (_, file) => done(file ?? false)))
  },

  setModuleIds(compilation, assign) {
    compilation.hooks.beforeModuleIds.tap(PLUGIN_NAME, (modules) => {
      const ids = assign()
      for (const module of modules) {
        const id = ids.get(module.identifier())
        if (id) compilation.chunkGraph.setModuleId(module, id)
      }
    })
  },

  namespaceChunkIds(compiler, { namespace }) {
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
      compilation.hooks.beforeChunkIds.tap(PLUGIN_NAME, (all) => {
        const chunks = [...all]
        const taken = new Set(chunks.map(({ id }) => id))
        const waiting = chunks
          .filter(({ id }) => id === null)
          .map((chunk) => ({ chunk, text: describeChunk(compilation, chunk) }))
        waiting.sort((a, b) =>
          a.text < b.text ? -1 : a.text > b.text ? 1 : compilation.chunkGraph.compareChunks(a.chunk, b.chunk),
        )
        for (const { chunk, text } of waiting) {
          let id: string
          let round = 0
          // Lower case, as chunk IDs become file names.
          do
            id = BigInt(`0x${digest(`${namespace} ${text} ${round++}`)}`)
              .toString(36)
              .slice(-CHUNK_ID_LENGTH)
          while (taken.has(id))
          taken.add(id)
          chunk.id = id
          chunk.ids = [id]
        }
      })
    })
  },
}
