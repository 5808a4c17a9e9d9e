/** The one rule for every action: it names what the person saw, and is refused if that has changed. */
import type { Changed, Seen } from '../api-types.js'
import type { Context } from './context.js'
import type { Db } from './database/tables.js'
import { Refusal } from './refusal.js'
import { listPublications, listRevisions } from './store/history.js'
import { iso } from './store/pages.js'
import { currentRelease } from './store/releases.js'
import { listReviews } from './store/reviews.js'
import { listRollouts } from './store/rollouts.js'
import { requireTenant } from './store/tenants.js'

/** A job compares itself with its dry run as it goes. */
type Part = Exclude<keyof Seen, 'dryRun'>

/** Gives a sentence for each way in which a part is no longer as it was seen. */
type Comparison<Value> = (db: Db, tenant: string, seen: Value) => Promise<string[]>

const COMPARISONS: { [Name in Part]: Comparison<Required<Seen>[Name]> } = {
  async draft(db, tenant, seen) {
    if ((await requireTenant(db, tenant)).draft === seen) return []
    const [last] = (await listRevisions(db, tenant, { limit: 1 })).items
    return [last ? `${last.author} saved revision ${last.revision}.` : 'The draft is empty.']
  },

  async published(db, tenant, seen) {
    if ((await requireTenant(db, tenant)).published === seen) return []
    const [last] = (await listPublications(db, tenant, { limit: 1 })).items
    if (!last) return ['Nothing is published.']
    const what = last.revision === null ? 'went back to the stock app' : `published revision ${last.revision}`
    return [`${last.author} ${what}${last.job === null ? '' : `, with job ${last.job}`}.`]
  },

  async review(db, tenant, seen) {
    const [last] = (await listReviews(db, tenant, { limit: 1 })).items
    const open = last?.status === 'open' ? last : undefined
    if ((open?.id ?? null) === seen) return []
    const begun = open ? [`${open.author} asked for a review of revision ${open.revision}.`] : []
    if (seen === null) return begun
    const [old] = (await listReviews(db, tenant, { after: seen + 1, limit: 1 })).items
    if (old?.id !== seen) return [`There is no review ${seen}.`, ...begun]
    const how = old.reason ? `is outdated. ${old.reason}` : `was ${old.status} by ${old.closer}.`
    return [`The review of revision ${old.revision} ${how}`, ...begun]
  },

  async rollout(db, tenant, seen) {
    const [last] = (await listRollouts(db, tenant, { limit: 1 })).items
    const running = last?.status === 'running' ? last : undefined
    const now = running && `revision ${running.revision} to ${running.percent}% of visitors`
    const started = seen && iso(Date.parse(seen.started))
    if (running && running.started === started)
      return running.revision === seen!.revision && running.percent === seen!.percent
        ? []
        : [`The rollout now gives ${now}.`]
    const begun = running ? [`${running.author} started a rollout of ${now}.`] : []
    if (!started) return begun
    const [old] = (await listRollouts(db, tenant, { after: Date.parse(started) + 1, limit: 1 })).items
    if (old?.started !== started) return [`No rollout started at ${started}.`, ...begun]
    return [`The rollout of revision ${old.revision} has ended. ${old.reason}`, ...begun]
  },

  async release(db, _tenant, seen) {
    const current = await currentRelease(db)
    if ((current?.id ?? null) === seen) return []
    return [
      current
        ? `${current.author} made release ${current.label || current.id} current.`
        : 'There is no release.',
    ]
  },
}

async function requireAsSeen(db: Db, tenant: string, seen: Seen): Promise<void> {
  const changed: Changed[] = []
  for (const part of Object.keys(COMPARISONS) as Part[]) {
    if (seen[part] === undefined) continue
    const messages = await (COMPARISONS[part] as Comparison<unknown>)(db, tenant, seen[part])
    changed.push(...messages.map((message) => ({ part, message })))
  }
  if (!changed.length) return
  const lines = [
    'Nothing was done, as this has changed since you saw it:',
    ...changed.map(({ message }) => message),
  ]
  throw new Refusal('conflict', `${lines.join('\n')}\nLook it over, and try again.`, { changed })
}

/**
 * Gives a context whose writes compare what was seen with what there is, under their own lock. It compares at once
 * too, as any other refusal that the change leads to would be harder to understand.
 */
export async function holdTo(context: Context, seen: Seen, tenant = ''): Promise<Context> {
  const { database } = context
  await requireAsSeen(database.db, tenant, seen)
  const write: typeof database.write = (change) =>
    database.write(async (held) => {
      await requireAsSeen(held.db, tenant, seen)
      return change(held)
    })
  return { ...context, database: { ...database, write } }
}
