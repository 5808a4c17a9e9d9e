/** The modules and names that overrides can reach. */
import type { NamespaceRead } from '../analysis/dependencies.js'
import { remember } from '../common/remember.js'
import type { Build } from './build.js'
import type { ManifestModule } from './format.js'

export type ImportableModule = Pick<ManifestModule, 'open' | 'partial' | 'async' | 'trimmed'> &
  Required<Pick<ManifestModule, 'type' | 'exports'>>

const flag = (value: unknown): true | undefined => (value ? true : undefined)

export function describeImportable(build: Build): Map<string, ImportableModule> {
  /** No set means every name. */
  const wanted = new Map<string, Set<string> | undefined>()
  const trimmed = new Map<string, NamespaceRead[]>()
  for (const { imports } of build.exposed.values()) {
    for (const { target, names, namespaces = [] } of imports) {
      remember(trimmed, target, () => []).push(...namespaces.filter(({ name }) => !names!.includes(name)))
      if (!wanted.has(target)) wanted.set(target, new Set())
      if (names) names.forEach((name) => wanted.get(target)?.add(name))
      else wanted.set(target, undefined)
    }
  }
  for (const key of [...build.shared.keys(), ...build.exposed.keys()]) wanted.set(key, undefined)

  const describe = (key: string, names: Set<string> | undefined): ImportableModule => {
    const traits = build.traits(key)
    const exposed = build.exposed.get(key)
    const outline = exposed?.asset ? undefined : exposed?.outline
    const type = outline?.type ?? traits.type
    const provided = traits.provided?.filter((name) => name !== '__esModule')
    const result = (exports: Iterable<string>, open: unknown, partial?: unknown): ImportableModule => ({
      type,
      exports: [...exports].sort(),
      open: flag(open),
      partial: flag(partial),
      async: flag(traits.async),
    })

    if (outline)
      return type === 'esm' && outline.open && provided
        ? result(provided, false)
        : result(outline.exports, outline.open)
    // Bundlers differ in which names they can see in anything but an ES module, so none are listed for it.
    if (type !== 'esm') {
      const isValue = names?.has('default') && !traits.provided?.includes('__esModule')
      return !names || isValue ? result([], true) : result(names, false, true)
    }
    const held = names ? [...names] : traits.retained
    if (!held) return result(provided ?? [], !provided)
    const namespaces = names ? trimmed.get(key)! : []
    const members = new Set(namespaces.flatMap((namespace) => namespace.members))
    const real = held.filter(
      (name) => members.has(name) || (name !== '__esModule' && (provided?.includes(name) ?? true)),
    )
    if (members.size === 0) return result(real, false, real.length !== provided?.length)
    return { ...result(real, false, true), trimmed: [...new Set(namespaces.map(({ name }) => name))].sort() }
  }

  return new Map([...wanted].map(([key, names]) => [key, describe(key, names)]))
}
