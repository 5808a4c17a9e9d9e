import { remember } from '../../../common/remember.js'
import type { GraphModule } from './graph-source.js'

/** The modules that importing `root` runs, in the order that they run. */
export function runOrder(
  modules: ReadonlyMap<string, GraphModule>,
  root: string,
  isDone: (id: string) => boolean = () => false,
): string[] {
  const order: string[] = []
  const seen = new Set([root])
  const trail = isDone(root) ? [] : [{ id: root, next: 0 }]
  for (let step; (step = trail.at(-1));) {
    const id = modules.get(step.id)!.imports[step.next++]
    if (id === undefined) order.push(trail.pop()!.id)
    else if (!seen.has(id) && !isDone(id)) {
      seen.add(id)
      trail.push({ id, next: 0 })
    }
  }
  return order
}

export function importersOf(modules: ReadonlyMap<string, GraphModule>): (id: string) => string[] {
  const importers = new Map<string, string[]>()
  for (const { id, imports } of modules.values())
    for (const target of imports) remember(importers, target, () => []).push(id)
  return (id) => importers.get(id) ?? []
}
