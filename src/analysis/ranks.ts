/**
 * Numbers a graph's nodes so that each is above all that it depends on, and those of a cycle are level.
 * This is Tarjan's algorithm with its own stack, as import chains can be deeper than the call stack.
 */
export function rankNodes(edges: ReadonlyMap<string, readonly string[]>): Map<string, number> {
  const ranks = new Map<string, number>()
  const low = new Map<string, number>()
  const open: string[] = []
  const trail: { node: string; position: number; next: number }[] = []
  const enter = (node: string): void => {
    low.set(node, open.length)
    trail.push({ node, position: open.push(node) - 1, next: 0 })
  }

  for (const root of edges.keys()) {
    if (!low.has(root)) enter(root)
    for (let step; (step = trail.at(-1));) {
      const target = edges.get(step.node)?.[step.next]
      if (target === undefined) {
        trail.pop()
        if (low.get(step.node) !== step.position) continue
        const members = open.splice(step.position)
        const below = members.flatMap((member) => edges.get(member) ?? [])
        const rank = below.reduce((highest, node) => Math.max(highest, ranks.get(node) ?? -1), -1) + 1
        for (const member of members) ranks.set(member, rank)
      } else if (!low.has(target)) {
        enter(target)
      } else {
        if (!ranks.has(target)) low.set(step.node, Math.min(low.get(step.node)!, low.get(target)!))
        step.next++
      }
    }
  }
  return ranks
}
