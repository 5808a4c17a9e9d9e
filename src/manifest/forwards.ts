import { createExportResolver } from '../analysis/export-resolver.js'
import { declaring } from '../analysis/importers.js'
import type { Build } from './build.js'

/** Returns a function that gives the exposed module that one of a barrel's names comes from, if any does. */
export function createOriginFinder({
  exposed,
  importers,
}: Build): (key: string, name: string) => string | undefined {
  const resolver = createExportResolver({
    recordOf(key) {
      const outline = exposed.get(key)?.outline
      if (!outline) return importers.recordOf(key)
      return outline.type === 'esm' ? outline.record : declaring(outline.exports)
    },
    resolve: (request, key) =>
      exposed.get(key)?.imports.find((other) => other.kind === 'static' && other.request === request)
        ?.target ?? importers.resolve(request, key),
  })

  return (key, name) => {
    if (!exposed.has(key)) return importers.origins(key, name).find((origin) => exposed.has(origin))
    const binding = resolver.resolveExport(key, name)
    if (typeof binding !== 'object') return undefined
    return [...binding.through, binding].findLast(
      (step) => step.module !== key && exposed.get(step.module)?.outline.exports.includes(step.name!),
    )?.module
  }
}
