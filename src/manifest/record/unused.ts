/** Finds the exposed modules that are in the build only because a barrel lists them. */
import { namesTaken } from '../../analysis/importers.js'
import type { Build } from '../build.js'

/** `originOf` gives the exposed module that one of a barrel's names comes from. */
export function findUnused(
  { exposed, importers, entries }: Build,
  originOf: (key: string, name: string) => string | undefined,
): string[] {
  const used = new Set<string | undefined>()
  function take(key: string, names: string[] | undefined): void {
    used.add(key)
    const outline = exposed.get(key)?.outline
    if (outline) for (const name of names ?? outline.exports) used.add(originOf(key, name))
    for (const name of outline ? [] : (names ?? [undefined])) {
      for (const origin of importers.origins(key, name)) if (!used.has(origin)) take(origin, undefined)
    }
  }

  for (const key of entries) take(key, undefined)
  const imported = new Set(
    [...exposed.values()].flatMap(({ imports }) => imports.map(({ target }) => target)),
  )
  for (const [key, names] of importers.takings((other) => imported.has(other))) take(key, names)
  for (const { outline, imports } of exposed.values()) {
    for (const { kind, request, target, names } of imports) {
      const taken = kind === 'static' && outline.type === 'esm' ? namesTaken(outline.record, request) : names
      if (taken !== null) take(target, taken)
    }
  }
  // What passes names on is used whenever they are, and what is behind one that does not list them may be too.
  const passesOn = (key: string): boolean => {
    const { record } = exposed.get(key)!.outline
    return record.indirectExports.length + record.starExports.length > 0
  }
  const behindOpen = [...exposed.values()].flatMap(({ outline, imports }) => (outline.open ? imports : []))
  for (const { target } of behindOpen) take(target, undefined)
  return [...exposed.keys()].filter((key) => !used.has(key) && !exposed.get(key)!.asset && !passesOn(key))
}
