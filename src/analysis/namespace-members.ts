/** Finds the imported names that are namespaces, such as zod's `z`, and the members that a module reads of each. */
import { groupBy } from '../common/group-by.js'
import type { Dependency, NamespaceRead } from './dependencies.js'
import type { Binding } from './export-resolver.js'

/** Modules are known by a key of the caller's choosing. */
export interface NamespaceHost {
  /** Nothing for a name that is missing or ambiguous. */
  bindingOf(module: string, name: string): Promise<Binding | undefined>
  countExports(module: string): Promise<number>
  /** Whether overrides get all of it in any case, as it is exposed or shared. */
  isWhole(module: string): boolean
}

export interface NamespaceMember {
  /** From the imported name on: `['z', 'coerce', 'number']`. */
  path: string[]
  /** The module that exports the last of those names. */
  holder: string
  /** The barrels on the way to `holder`, in order. */
  barrels: string[]
}

export interface FoundNamespace extends NamespaceRead {
  found: NamespaceMember[]
}

async function bindingThroughPlainModules(host: NamespaceHost, module: string, name: string) {
  const binding = await host.bindingOf(module, name)
  const way = binding ? [...binding.through, binding] : []
  return binding?.unlisted || way.some((step) => host.isWhole(step.module)) ? undefined : binding
}

/** Nothing unless the binding is a namespace, and every one of the chains starts with one of its exports. */
async function membersOf(
  host: NamespaceHost,
  namespace: Binding,
  chains: string[][],
): Promise<NamespaceMember[] | undefined> {
  if (namespace.name !== undefined || chains.some((chain) => chain.length === 0)) return undefined
  const barrels = namespace.through.map(({ module }) => module)
  const members: NamespaceMember[] = []
  for (const [name, group] of groupBy(chains, ([first]) => first!)) {
    const binding = await bindingThroughPlainModules(host, namespace.module, name)
    if (!binding) return undefined
    const inner = await membersOf(
      host,
      binding,
      group.map((chain) => chain.slice(1)),
    )
    for (const member of inner ?? [{ path: [], holder: namespace.module, barrels: [] }])
      members.push({ ...member, path: [name, ...member.path], barrels: [...barrels, ...member.barrels] })
  }
  return members
}

export async function findNamespaces(
  host: NamespaceHost,
  target: string,
  { memberChains = {} }: Dependency,
): Promise<FoundNamespace[]> {
  const namespaces: FoundNamespace[] = []
  for (const [name, chains] of Object.entries(memberChains)) {
    const binding = await bindingThroughPlainModules(host, target, name)
    const members = binding && (await membersOf(host, binding, chains))
    if (!members) continue
    const found = members.map((member) => ({ ...member, path: [name, ...member.path] }))
    const size = await host.countExports(binding.module)
    namespaces.push({ name, size, members: found.map(({ path }) => path.join('.')).sort(), found })
  }
  return namespaces
}

/** With `trim`, each member takes its namespace's place among the names. */
export function withNamespaces<Import extends Dependency>(
  dependency: Import,
  found: FoundNamespace[],
  trim: boolean | undefined,
): Import {
  if (found.length === 0) return dependency
  const namespaces = found.map(({ name, size, members }) => ({ name, size, members }))
  const held = (name: string): string[] =>
    (trim && namespaces.find((namespace) => namespace.name === name)?.members) || [name]
  return { ...dependency, names: dependency.names!.flatMap(held).sort(), namespaces }
}
