import { fingerprint } from '../fingerprint.js'
import type { FolderGraph } from '../link/graph.js'
import type { StyleScan } from '../read/scan-style.js'
import type { StyleData } from '../script-host/script-data.js'
import type { Unit } from '../read/unit.js'

/** The name of a CSS module's class that the app does not have. */
export const scopedName = (unit: Unit, className: string, { release }: FolderGraph): string =>
  unit.prepared?.exports?.[className]?.split(' ')[0] ??
  `_${className.replace(/[^\w-]/g, '_')}_${fingerprint(`${release.manifest.namespace} ${unit.file} ${className}`).slice(-6)}`

/** Stylesheets by path, each after those that it imports. */
export function cascade(graph: FolderGraph): Unit[] {
  const order: Unit[] = []
  const seen = new Set<Unit>()
  const visit = (unit: Unit | undefined): void => {
    if (unit?.content?.kind !== 'style' || seen.has(unit)) return
    seen.add(unit)
    for (const { target } of graph.edges.get(unit)!) visit(target.unit)
    order.push(unit)
  }
  graph.units.forEach(visit)
  return order
}

export function emitStyle(unit: Unit, graph: FolderGraph, assetUrls: Map<Unit, string>): StyleData[] {
  const targets = new Map(graph.edges.get(unit)!.map(({ specifier, target }) => [specifier, target]))
  const data: StyleData[] = []
  for (const part of (unit.content as { scan: StyleScan }).scan.parts) {
    let next: StyleData
    if (typeof part === 'string') next = part
    else if ('url' in part) {
      const { unit: asset, module } = targets.get(part.url)!
      const fragment = /#.*/.exec(part.url)?.[0] ?? ''
      next = module ? [module.id] : { asset: assetUrls.get(asset)! + fragment }
    } else {
      const scoped = scopedName(unit, part.className, graph)
      next = unit.appModule?.importable ? [unit.appModule.id, part.className, scoped] : scoped
    }
    if (typeof next === 'string' && typeof data[data.length - 1] === 'string') data[data.length - 1] += next
    else data.push(next)
  }
  return data
}

/** A class's own name, then those that it composes, and those that they do. */
function classList(unit: Unit, className: string, graph: FolderGraph): string[] {
  const reached = new Map<string, [Unit, string] | undefined>([
    [scopedName(unit, className, graph), [unit, className]],
  ])
  for (const local of reached.values()) {
    const { content } = local?.[0] ?? {}
    if (!local || content?.kind !== 'style') continue
    for (const { names, from } of content.scan.compositions.filter((other) => other.className === local[1])) {
      const owner =
        from === undefined
          ? local[0]
          : graph.edges.get(local[0])!.find(({ specifier }) => specifier === from)?.target.unit
      for (const name of names) {
        if (owner) reached.set(scopedName(owner, name, graph), [owner, name])
        else if (from === 'global') reached.set(name, undefined)
      }
    }
  }
  return [...reached.keys()]
}

/** What a CSS module exports, in the form that a toolchain gives it. */
export const classLists = (unit: Unit, classes: string[], graph: FolderGraph): Record<string, string> =>
  unit.prepared
    ? (unit.prepared.exports ?? {})
    : Object.fromEntries(classes.map((name) => [name, classList(unit, name, graph).join(' ')]))

/** Code that adds to a CSS module's exports what its toolchain gave beyond single classes: `composes`, `@value` and `:export`. */
export function emitComposed(exports: Record<string, string>, classes: string[]): string {
  const quote = JSON.stringify
  const exported = (name: string): string => `$o.module.exports[${quote(name)}]`
  const owners = new Map(classes.map((name) => [exports[name]!.split(' ')[0], name]))
  const values = Object.entries(exports).flatMap(([name, value]) => {
    if (!classes.includes(name)) return `${quote(name)}: { value: ${quote(value)}, enumerable: true }`
    const words = value
      .split(' ')
      .map((word) => (owners.has(word) ? exported(owners.get(word)!) : quote(word)))
    // The app's value may list the same classes already.
    const joined = `[...new Set([${words.join(', ')}].join(" ").split(" "))].join(" ")`
    return words.length > 1 ? `${quote(name)}: { value: ${joined}, enumerable: true }` : []
  })
  return values.length ? `; Object.defineProperties($o.module.exports, { ${values.join(', ')} })` : ''
}
