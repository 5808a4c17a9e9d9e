import { types } from 'node:util'
import type { Compiler } from 'webpack'

/** Returns whether the bundler may answer a request with something else than the file that it resolves to. */
export function findRedirects({ options }: Compiler): (request: string) => boolean {
  const plugins = options.plugins.map((plugin) => (plugin ? plugin.constructor.name : '')).join()
  if (/ModuleReplacement|DllReference/.test(plugins)) return () => true
  const federated = /Federation|Share/.test(plugins)
  const externals = [options.externals ?? []].flat()
  return (request) =>
    (federated && !request.startsWith('.')) ||
    externals.some((external) => {
      if (typeof external === 'function') return !request.startsWith('.')
      if (types.isRegExp(external)) return request.search(external) >= 0
      return typeof external === 'string'
        ? external === request
        : request in external || 'byLayer' in external
    })
}
