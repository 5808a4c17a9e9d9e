/** A build with `trim` holds a namespace's members one by one, under names such as `z.string`. */
import { memberOf, membersTaken, type Node } from '../../analysis/syntax-tree.js'
import type { AppModule } from '../release.js'
import type { Binding, ImportedName, Request, ScriptScan } from '../read/script-scan.js'

/** The exports that are members of a trimmed namespace. */
export const membersHeld = ({ exports = [], trimmed = [] }: AppModule): string[] =>
  exports.filter((name) => trimmed.some((namespace) => name.startsWith(`${namespace}.`)))

interface Read {
  name: string
  /** The whole expression that gives it. */
  node: Node
}

/** Follows `z.coerce.number` for as long as it is inside a namespace that is held in part. */
function readAt(identifier: Node, imported: string, held: string[]): Read | undefined {
  let read = imported === '*' ? memberOf(identifier) : { name: imported, node: identifier }
  while (read && !held.includes(read.name) && held.some((name) => name.startsWith(`${read!.name}.`))) {
    const member = memberOf(read.node)
    if (!member) break
    read = { name: `${read.name}.${member.name}`, node: member.node }
  }
  return read
}

/** Whether it is exported again, or taken by a pattern as in `const { coerce } = z`. */
function isTakenWhole({ exports, references }: ScriptScan, request: Request, namespace: string): boolean {
  const isImport = (value: unknown, name: string): boolean =>
    (value as Binding | null)?.request === request && (value as Binding).name === name
  return (
    [...exports.values()].some((value) => isImport(value, namespace)) ||
    references.some(
      ([node, binding]) =>
        isImport(binding, '*') &&
        !memberOf(node) &&
        membersTaken(node)?.some(({ name }) => name === namespace),
    )
  )
}

/**
 * Makes each use of a trimmed namespace an import of the member that it reads. What the release lacks is then a missing
 * export like any other.
 */
export function importMembers(scan: ScriptScan, request: Request, module: AppModule): void {
  const held = membersHeld(module)
  for (const namespace of module.trimmed ?? []) {
    const uses = scan.references.flatMap((reference) => {
      const [node, binding] = reference
      const read = binding.request === request ? readAt(node, binding.name, held) : undefined
      return read?.name.split('.')[0] === namespace ? { reference, read } : []
    })
    // Another module may keep the namespace whole, and then a member that is not held apart is there too.
    if (module.exports!.includes(namespace) && !uses.every(({ read }) => held.includes(read.name))) continue

    if (uses.length === 0 || isTakenWhole(scan, request, namespace)) continue
    const names = uses.map(({ read }): ImportedName => ({
      name: read.name,
      start: read.node.start,
      use: 'read',
    }))
    request.names = [...request.names.filter(({ name }) => name !== namespace), ...names]
    for (const { reference, read } of uses) reference.splice(0, 2, read.node, { request, name: read.name })
  }
}
