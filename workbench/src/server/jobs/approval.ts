/** What a person is told of a job's steps before it runs, and how the job is then held to that. */
import type { Db, JobRow } from '../database/tables.js'
import { sha256 } from '../store/blobs.js'
import { ofTenants } from '../store/builds.js'
import { endsReview } from '../store/changes.js'
import { openReviews } from '../store/reviews.js'
import type { Step } from './plan.js'

export interface DescribedStep extends Step {
  /** The ID of the open review that it ends. */
  endedReview?: number | undefined
  /** It differs wherever the step would do something else. */
  digest?: string
}

/** A release that fits a tenant is not worth an item. */
export const isNoteworthy = ({ outcome, problems, notes }: Step): boolean =>
  outcome !== 'fine' || !!problems?.length || !!notes?.length

function digestOf({ tenant, change }: Step, endedReview: number | undefined): string {
  const { revisions = [], published, builds = [], rollout } = change ?? {}
  return sha256(
    JSON.stringify([
      // A save must not hold up a job that leaves the draft alone, such as an urgent rollback.
      revisions.length > 0 && [tenant.draft_tree, revisions],
      [tenant.published_tree, published?.tree],
      builds.map(({ release, status }) => [release, status]),
      rollout && [rollout.running.started, rollout.running.tree, rollout.abort, rollout.rewritten?.tree],
      endedReview,
    ]),
  )
}

/** Adds what each step ends, and blocks those that the job's approved dry run did not show. */
export async function describeSteps(db: Db, { approved }: JobRow, steps: Step[]): Promise<DescribedStep[]> {
  if (!steps.length) return []
  const ids = steps.map(({ tenant }) => tenant.id)
  const reviews = await openReviews(db, ids)
  const shown =
    approved === null
      ? undefined
      : await db
          .selectFrom('job_items')
          .select(['tenant', 'digest'])
          .where('job', '=', approved)
          .where(ofTenants(ids))
          .execute()

  return steps.map((step): DescribedStep => {
    const { tenant, change, notes = [] } = step
    if (!change) return step
    const review = endsReview(change) ? reviews.get(tenant.id) : undefined
    const digest = digestOf(step, review?.number)
    if (
      shown &&
      isNoteworthy(step) &&
      !shown.some((item) => item.tenant === tenant.id && item.digest === digest)
    ) {
      const message = `It has changed since the dry run, job ${approved}. Look at a new dry run.`
      return { tenant, outcome: 'blocked', problems: [{ message }] }
    }
    const ending = review && { message: `It ends ${review.author}'s review of revision ${review.revision}.` }
    return { ...step, digest, endedReview: review?.number, notes: ending ? [ending, ...notes] : notes }
  })
}
