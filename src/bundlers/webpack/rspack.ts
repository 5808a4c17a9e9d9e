import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Compiler as RspackCompiler } from '@rspack/core'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import { isNewer } from '../../common/version.js'
import { digest } from '../../ids/hash.js'
import type { WebpackLike } from './bundler.js'
import { LOADER, LOADER_ALIAS } from './load/loader-protocol.js'

const CHUNK_ID_LENGTH = 6

/** The first version that needs no workaround here. Before it, no plugin for chunk IDs takes a salt. */
const FULL_SUPPORT_FROM = '2.3.3'

/** The first Rsbuild that takes an Rspack in the range below, and the first that is not known to work. */
export const RSBUILD_VERSIONS: [string, string] = ['1.7.2', '3.0.0']

export const rspack: WebpackLike = {
  name: 'Rspack',
  // Module IDs can be set from 1.7.8 on.
  supported: ['1.7.8', '3.0.0'],
  version(compiler) {
    if (!('rspack' in compiler))
      throw new OverridesError("This is the plugin for Rspack. Import 'unplugin-overrides/webpack' instead.")
    return (compiler as unknown as RspackCompiler).rspack.rspackVersion
  },

  configure(generic, selector, exposes) {
    const {
      options,
      rspack: { rspackVersion },
    } = generic as unknown as RspackCompiler
    const { optimization, mode } = options
    // Rspack 1 has these settings among its experiments.
    const settings = isNewer('2.0.0', rspackVersion) ? (options.experiments as typeof options) : options
    const { cache, incremental } = settings
    // Lazy compilation would leave exposed modules out of the release until they are visited.
    // Dev servers turn it on by default, and `rspack dev` does so after plugins have had their turn.
    for (const holder of exposes ? new Set([options, settings]) : [])
      Object.defineProperty(holder, 'lazyCompilation', { enumerable: true, get: () => false, set() {} })
    // On a rebuild, an older Rspack would offer only the new modules for IDs, and then number all of them itself.
    if (incremental !== false && isNewer(FULL_SUPPORT_FROM, rspackVersion))
      settings.incremental = { ...(incremental as object), moduleIds: false }
    // On a rebuild, the plugin for named IDs renames each changed module, whatever ID it has.
    if (
      optimization.moduleIds === 'named' ||
      (optimization.moduleIds === undefined && mode === 'development')
    ) {
      optimization.moduleIds = 'deterministic'
    }
    // The persistent cache restores the module graph without testing rules again.
    if (cache && cache.type === 'persistent') {
      cache.version = `${cache.version ?? ''}-${digest(selector + readFileSync(LOADER, 'utf8'))}`
    }
  },

  // Rewriting identifiers would call into JavaScript for every import of the app.
  installLoader(generic) {
    const compiler = generic as unknown as RspackCompiler
    const alias = join(compiler.context, LOADER_ALIAS)
    new compiler.rspack.experiments.VirtualModulesPlugin({ [alias]: '' }).apply(compiler)
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) =>
      compiler.rspack.NormalModule.getCompilationHooks(compilation).loader.tap(PLUGIN_NAME, ({ loaders }) => {
        for (const loader of loaders) if (loader.path.endsWith(LOADER_ALIAS)) loader.path = LOADER
      }),
    )
    return alias
  },

  // The asynchronous resolver sends the whole package.json into JavaScript with every answer.
  resolveUnwatched({ resolverFactory }) {
    const resolver = resolverFactory.get('normal', { dependencyType: 'esm' })
    return async (folder, request) => {
      try {
        return resolver.resolveSync({}, folder, request)
      } catch {
        return false
      }
    }
  },

  setModuleIds(compilation, assign) {
    compilation.hooks.beforeModuleIds.tap(PLUGIN_NAME, (modules) => {
      const ids = assign()
      // These are stand-ins for the modules, on which `identifier` is a string.
      for (const module of modules as unknown as { identifier: string; id?: string }[]) {
        const id = ids.get(module.identifier)
        if (id) module.id = id
      }
    })
  },

  // Chunk IDs cannot be set from JavaScript.
  namespaceChunkIds(generic, { namespace }) {
    const compiler = generic as unknown as RspackCompiler
    if (isNewer(FULL_SUPPORT_FROM, compiler.rspack.rspackVersion)) return `Rspack ${FULL_SUPPORT_FROM}`
    const salt = Number.parseInt(digest(namespace).slice(0, 7), 16)
    compiler.options.optimization.chunkIds = false
    new compiler.webpack.ids.CompactHashedChunkIdsPlugin({ salt, minLength: CHUNK_ID_LENGTH }).apply(compiler)
  },
}
