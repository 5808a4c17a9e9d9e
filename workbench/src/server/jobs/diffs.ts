import type { JobItem } from '../../api-types.js'
import type { Context } from '../context.js'
import { loadTrees } from '../store/trees.js'
import type { Step } from './plan.js'

function sidesOf({ tenant, change }: Step) {
  const draft = { of: 'draft', before: tenant.draft_tree, after: change?.revisions.at(-1) } as const
  const published = {
    of: 'published',
    before: tenant.published_tree,
    after: change?.published?.tree,
  } as const
  if (draft.before === published.before && draft.after && draft.after === published.after)
    return [{ ...draft, of: 'both' } as const]
  return [published, draft].filter(({ before, after }) => after !== undefined && after !== before)
}

/** Each step's diffs, in the steps' order. */
export async function diffSteps({ database, compiler }: Context, steps: Step[]): Promise<JobItem['diffs'][]> {
  const fresh = new Map(steps.flatMap(({ trees = [] }) => trees.map((tree) => [tree.hash, tree])))
  const sides = steps.map(sidesOf)
  const hashes = sides.flat().flatMap(({ before, after }) => [before, after])
  const stored = await loadTrees(
    database.db,
    hashes.filter((hash) => hash && !fresh.has(hash)),
  )
  const files = (hash: string | null | undefined) => (fresh.get(hash ?? '') ?? stored(hash)).files

  const diffSide = async ({ of, before, after }: (typeof sides)[number][number]) =>
    (await compiler.jobs.diff(files(before), files(after))).map((diff) => ({ of, ...diff }))
  return Promise.all(sides.map(async (own) => (await Promise.all(own.map(diffSide))).flat()))
}
