/** Checks that each name in a merged file still means what it meant to whoever wrote it. */
import { remember } from '../../common/remember.js'
import { scopesOf } from '../syntax/scopes.js'
import type { Node, Tree } from '../syntax/tree.js'
import type { Merged } from './assemble.js'
import type { Plan } from './plan.js'
import type { Edit, Side } from './side.js'

export interface Misnaming {
  reason: string
  offset: number
  edits: (Edit | undefined)[]
}

const withdrawals = new WeakMap<Side, Set<string>>()

/** The properties that a side deleted or renamed, and mentions nowhere. */
function withdrawnBy(side: Side, base: Tree): Set<string> {
  return remember(withdrawals, side, () => {
    const withdrawn = new Set<string>()
    for (const old of base.nodes) {
      const role = old.name?.role
      const isGone = role === 'key' || (role === 'member' && side.versionOf(old))
      if (isGone && side.versionOf(old)?.value !== old.value) withdrawn.add(old.name!.text)
    }
    if (withdrawn.size) for (const { value } of side.tree.nodes) withdrawn.delete(value!)
    return withdrawn
  })
}

/** Whether a variable is read before its declaration has run. What is inside a function runs later. */
function comesTooSoon(use: Node, declaration: Node): boolean {
  if (use.start > declaration.start || declaration.name!.meaning !== 'local') return false
  if (/^(?:FunctionDeclaration|TS\w+)$/.test(declaration.parent!.type)) return false
  let holder = use.parent!
  for (; !holder.contains(declaration); holder = holder.parent!)
    if (/Function|Method|ClassProperty|^TSType|^ExportSpecifier$/.test(holder.type)) return false
  return holder.type !== 'markup'
}

/** `origins` has the merged node for each node of the result, by its index. */
export function findMisnamings(result: Tree, origins: Merged[], plan: Plan): Misnaming[] {
  const scopes = scopesOf(result)

  function isSameDeclaration(now: Node, then: Node, side: Side, isNew: boolean): boolean {
    const origin = origins[now.index]!
    // The fork may point a name at something else on purpose, for all of the release's uses of it.
    if (isNew && side === plan.ours && now.name!.meaning !== then.name!.meaning) return false
    if (origin[side.name] === then) return true
    const old = side.baseOf(then)
    const other = old && plan.opposite(side).versionOf(old)
    if (other?.name?.role === 'declaration' && other.value !== then.value) return false
    return origins[now.name!.scope!.index]![side.name] === then.name!.scope
  }

  function checkUse(use: Node): Misnaming | undefined {
    const merged = origins[use.index]!
    const now = scopes.declarationOf(use)
    const authors = merged.edit ? [merged.edit.side] : [plan.ours, plan.theirs]
    const earlier = authors.flatMap((side) => {
      const written = merged[side.name]
      return written?.name?.role === 'use' ? { side, then: scopesOf(side.tree).declarationOf(written) } : []
    })
    const holds = ({ side, then }: (typeof earlier)[number]): boolean =>
      now && then ? isSameDeclaration(now, then, side, !!merged.edit) : now === then
    if (!earlier.length) return undefined
    if (earlier.some(holds)) {
      const wasInTime = earlier.every(({ side, then }) => then && !comesTooSoon(merged[side.name]!, then))
      if (!now || !wasInTime || !comesTooSoon(use, now)) return undefined
      const reason = `\`${use.name!.text}\` would be used before it is declared.`
      return { reason, offset: use.start, edits: [merged.edit] }
    }

    const { side, then } = earlier[0]!
    const old = then && side.baseOf(then)
    const removal = old && plan.opposite(side).removalOf(old)
    const ourRename = old && side === plan.theirs ? plan.ours.editsIn(old)[0] : undefined
    // To bring back a declaration that was only deleted is often the way out, so the conflict shows it.
    const deletion = now || (side === plan.ours && removal?.inserted.length) ? undefined : removal
    const intruder = now && side === plan.theirs ? origins[now.index]!.edit : undefined
    const reason = now
      ? `\`${use.name!.text}\` would mean something else.`
      : `\`${use.name!.text}\` is no longer declared.`
    return { reason, offset: use.start, edits: [merged.edit, deletion, intruder, ourRename] }
  }

  function checkMember(member: Node): Misnaming | undefined {
    const { edit } = origins[member.index]!
    const { text } = member.name!
    if (!edit || !withdrawnBy(plan.opposite(edit.side), plan.base).has(text)) return undefined
    if (result.nodes.some(({ name }) => name?.role === 'key' && name.text === text)) return undefined
    return { reason: `\`${text}\` was renamed or removed.`, offset: member.start, edits: [edit] }
  }

  return result.nodes.flatMap((node) => {
    const role = node.name?.role
    // A Vue template reads props and the like with no declaration.
    const isMember =
      role === 'member' || (role === 'use' && origins[node.index]!.edit && !scopes.declarationOf(node))
    return (role === 'use' ? checkUse(node) : undefined) ?? (isMember ? checkMember(node) : undefined) ?? []
  })
}
