import type { Compiler as RspackCompiler } from '@rspack/core'
import { PLUGIN_NAME } from '../core/errors.js'
import { digest } from '../core/hash.js'
import type { WebpackLike } from './webpack-like/bundler.js'

const CHUNK_ID_LENGTH = 6

export const rspack: WebpackLike = {
  name: 'Rspack',
  supported: ['2.3.0', '3.0.0'],
  version: (compiler) => (compiler as unknown as RspackCompiler).webpack.rspackVersion,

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
    const salt = Number.parseInt(digest(namespace).slice(0, 7), 16)
    compiler.options.optimization.chunkIds = false
    new compiler.webpack.ids.CompactHashedChunkIdsPlugin({ salt, minLength: CHUNK_ID_LENGTH }).apply(compiler)
  },
}
