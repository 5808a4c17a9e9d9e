import { isAbsolute } from 'node:path'
import type { LoaderContext } from 'webpack'
import type { RequestedName } from '../../../manifest/record/import-changes.js'
import type { ProvidedNames } from '../../../manifest/record/toolchain-effects.js'
import { listedDefinitions, rspackDefinitions } from './applied-plugins.js'

/** What ProvidePlugin imports for free names, with requests as the loader's module would write them. */
export function providedNames({ _compiler, context, utils }: LoaderContext<unknown>): ProvidedNames {
  const all = rspackDefinitions(_compiler!, 'ProvidePlugin') ?? listedDefinitions(_compiler!, 'ProvidePlugin')
  return new Map(
    all.flatMap(Object.entries).flatMap(([variable, value]): [string, RequestedName][] => {
      const [request, name = 'module.exports', ...deeper] = [value].flat() as [string, ...string[]]
      // A member of an export cannot be imported, so a fork's use of that name is reported as unbound.
      if (deeper.length > 0) return []
      return [[variable, [isAbsolute(request) ? utils.contextify(context, request) : request, name]]]
    }),
  )
}
