/** What the editor and the command line tell a person before they act. */
import type { Job, Release, Standing } from './api-types.js'

const whose = (author: string, me: string): string => (author === me ? 'your' : `${author}'s`)

/** @param revision None for edits that have yet to be saved. */
export function beforePublishing(
  { review, rollout, rolloutWarnings }: Standing,
  revision: number | undefined,
  me: string,
): string[] {
  const running = rollout?.status === 'running' ? rollout : undefined
  if (running && running.revision === revision) return rolloutWarnings
  return [
    ...(running
      ? [
          `It ends ${whose(running.author, me)} rollout of revision ${running.revision}, which is at ${running.percent}% of visitors.`,
        ]
      : []),
    ...beforeEndingReview({ review }, revision, me),
  ]
}

/** For an action that puts this revision in the place of the open review's. */
export function beforeEndingReview(
  { review }: Pick<Standing, 'review'>,
  revision: number | undefined,
  me: string,
): string[] {
  return review?.status === 'open' && review.revision !== revision
    ? [`It ends ${whose(review.author, me)} review of revision ${review.revision}.`]
    : []
}

/** A merge of an older release is no upgrade, though that release may be the current one. */
export function beforeMerging(target: Release, releases: Release[]): string[] {
  const later = releases.find(({ firstUploaded }) => firstUploaded > target.firstUploaded)
  const nameOf = ({ id, label }: Release) => label || id
  return later
    ? [
        `Release ${nameOf(target)} is older than ${nameOf(later)}. Forks that have a later release's changes lose them.`,
      ]
    : []
}

/** Such as "2 open reviews and 1 rollout". */
export function describeEnds({ reviews, rollouts }: NonNullable<Job['ends']>): string {
  const some = (number: number, noun: string) => (number ? `${number} ${noun}${number === 1 ? '' : 's'}` : [])
  return [some(reviews, 'open review'), some(rollouts, 'rollout')].flat().join(' and ')
}
