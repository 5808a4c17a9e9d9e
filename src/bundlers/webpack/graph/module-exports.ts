/** What each module exports, and which of that the build uses. Where an older Rspack does not tell, it is worked out. */
import type { Module, ModuleGraph } from 'webpack'
import { createExportResolver } from '../../../analysis/export-resolver.js'
import { readOutline, type Outline } from '../../../analysis/outline.js'
import { parse } from '../../../analysis/parse.js'
import { remember } from '../../../common/remember.js'

/** Each gives nothing where there is no full list. */
export interface ModuleExports {
  provided(module: Module): string[] | undefined
  used(module: Module, runtime: string): string[] | undefined
}

const UNUSED = 0
/** No module has this export, so it counts as used only where all names do. */
const ANY_OTHER = '\0'
const MARKS_AS_ESM = /\bexports\s*(?:\.__esModule\s*=[^=]|,\s*['"]__esModule['"])/

const list = (names: unknown): string[] | undefined =>
  names && typeof names === 'object' ? [...(names as Iterable<string>)] : undefined

const codeOf = (module: Module): string =>
  (module.type.startsWith('javascript') && module.originalSource()?.source().toString()) || ''

function readProvided(moduleGraph: ModuleGraph): ModuleExports['provided'] {
  const modules = new Map<string, Module>()
  const outlines = new Map<string, Outline>()
  const keyOf = (module: Module): string => (modules.set(module.identifier(), module), module.identifier())
  const outlineOf = (key: string): Outline =>
    remember(outlines, key, () => readOutline(codeOf(modules.get(key)!)))

  const resolver = createExportResolver({
    recordOf: (key) => (outlineOf(key).type === 'esm' ? outlineOf(key).record : undefined),
    resolve(request, importer) {
      const dependency = modules
        .get(importer)!
        .dependencies.find(
          (one) => one.type === 'esm export import' && Reflect.get(one, 'request') === request,
        )
      const target = dependency && moduleGraph.getResolvedModule(dependency)
      return target ? keyOf(target) : undefined
    },
  })

  function commonjsNames(key: string): string[] | undefined {
    const { exports, open } = outlineOf(key)
    return !open && MARKS_AS_ESM.test(codeOf(modules.get(key)!)) ? ['__esModule', ...exports] : undefined
  }

  return (module) => {
    const key = keyOf(module)
    if (outlineOf(key).type !== 'esm') return commonjsNames(key)
    const { names, unlisted } = resolver.exportedNames(key)
    const others = unlisted.map(commonjsNames)
    if (others.includes(undefined)) return undefined
    return [...new Set([...names, ...others.flatMap((more) => more!.filter((name) => name !== 'default'))])]
  }
}

/** The exports of a package's file that the build has kept, if they can be told. It is asked of every file, so it builds no syntax tree. */
export function keptExports(
  moduleGraph: ModuleGraph,
  module: Module,
  runtime: string | string[],
): string[] | undefined {
  if (moduleGraph.getUsedExports as unknown) {
    const used = moduleGraph.getUsedExports(module, runtime as never)
    return used === false ? [] : list(used)
  }
  const info = moduleGraph.getExportsInfo(module)
  const isUsed = (name: string): boolean => info.getUsed(name, runtime as never) !== UNUSED
  if (isUsed(ANY_OTHER)) return undefined
  const { hasModuleSyntax, staticExports } = parse(codeOf(module)).module
  if (!hasModuleSyntax) return undefined
  return staticExports
    .flatMap(({ entries }) => entries)
    .flatMap(({ exportName: { kind, name } }) => (kind === 'Default' ? 'default' : (name ?? [])))
    .filter(isUsed)
}

export function moduleExports(moduleGraph: ModuleGraph): ModuleExports {
  const { getProvidedExports, getUsedExports } = moduleGraph as Partial<ModuleGraph>
  const provided: ModuleExports['provided'] = getProvidedExports
    ? (module) => list(moduleGraph.getProvidedExports(module))
    : readProvided(moduleGraph)
  return {
    provided,
    used(module, runtime) {
      if (getUsedExports) return list(moduleGraph.getUsedExports(module, runtime))
      const info = moduleGraph.getExportsInfo(module)
      const isUsed = (name: string): boolean => info.getUsed(name, runtime) !== UNUSED
      return isUsed(ANY_OTHER) || !info.isUsed(runtime) ? undefined : provided(module)?.filter(isUsed)
    },
  }
}
