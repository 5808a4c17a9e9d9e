/** What each entry runs as it starts, and what it can load later. */
import type { GraphModule } from './graph-source.js'
import { closure } from '../../../common/closure.js'
import { runOrder } from './traverse.js'

export interface EntryReach {
  entry: GraphModule
  /** The modules that run at the start, each with its place in the order. */
  initial: Map<string, number>
  /** Where the entry is only a boot script: the one `import()` that leads to exposed modules. It counts as initial. */
  app?: string
  /** The target of each other `import()`, in the order that the bundler finds them, with the modules that it adds. */
  lazy: Map<string, string[]>
  /** Initial and lazy. */
  all: Set<string>
}

export function readEntryReach(modules: ReadonlyMap<string, GraphModule>, entry: GraphModule): EntryReach {
  const initial = new Map<string, number>()
  const isInitial = (id: string): boolean => initial.has(id)
  const isExposed = (id: string): boolean => !!modules.get(id)!.exposed
  const reach = (root: string): Set<string> =>
    closure([root], (id) => [...modules.get(id)!.imports, ...modules.get(id)!.dynamicImports])
  const targetsOf = (ids: Iterable<string>): string[] =>
    [...new Set([...ids].flatMap((id) => modules.get(id)!.dynamicImports))].filter((id) => !isInitial(id))

  let app: string | undefined
  for (let root: string | undefined = entry.id; root;) {
    const order = runOrder(modules, root, isInitial)
    for (const id of order) initial.set(id, initial.size)
    const leads: string[] = order.some(isExposed)
      ? []
      : targetsOf(initial.keys()).filter((id) => [...reach(id)].some(isExposed))
    root = leads.length === 1 ? (app = leads[0]) : undefined
  }

  const lazy = new Map(targetsOf(initial.keys()).map((id) => [id, [] as string[]]))
  for (const root of lazy.keys()) {
    const order = runOrder(modules, root, isInitial)
    lazy.set(root, order)
    for (const id of targetsOf(order)) if (!lazy.has(id)) lazy.set(id, [])
  }
  return { entry, initial, app, lazy, all: new Set([...initial.keys(), ...[...lazy.values()].flat()]) }
}
