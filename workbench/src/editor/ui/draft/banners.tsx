/** A review or a rollout that the tenant's people need to know of, above every view. */
import { useState } from 'preact/hooks'
import type { Ending, Review, Rollout } from '../../../client.js'
import { readPreference, storePreference } from '../../state/preferences.js'
import type { Workspace } from '../../state/workspace.js'
import { Button } from '../parts/button.js'
import { useSession } from '../session.js'
import { CloseReviewDialog, ReviewDialog } from './review-dialog.js'
import { type RolloutAction, RolloutDialog } from './rollout-dialog.js'

function ReviewBanner({ workspace, review }: { workspace: Workspace; review: Review }) {
  const session = useSession()
  const { revision, author, status, closer, reply } = review
  const open = (Shown: typeof ReviewDialog) => () =>
    session.ask((close) => <Shown workspace={workspace} review={review} onClose={close} />)
  if (status !== 'open') {
    return (
      <p class="strip banner warning" role="status" aria-label="Review">
        {closer} declined revision {revision}
        {reply ? `: ${reply}` : '.'}
      </p>
    )
  }
  return (
    <div class="strip banner accent" role="status" aria-label="Review">
      <p>
        {author} asks for a review of revision {revision}.
      </p>
      <div class="actions">
        {session.me.role === 'editor' && <Button onClick={open(CloseReviewDialog)}>Withdraw</Button>}
        <Button onClick={open(ReviewDialog)}>
          {session.may('publisher') ? 'Review' : 'See the changes'}
        </Button>
      </div>
    </div>
  )
}

function RunningRollout({ workspace, rollout }: { workspace: Workspace; rollout: Rollout }) {
  const session = useSession()
  const { revision, percent } = rollout
  const warnings = workspace.copy.server.value.rolloutWarnings
  const actions: RolloutAction[] = percent < 99 ? ['Abort', 'Raise', 'Finish'] : ['Abort', 'Finish']
  const open = (action: RolloutAction) =>
    session.ask((close) => <RolloutDialog workspace={workspace} action={action} onClose={close} />)

  return (
    <div class={`strip banner ${warnings.length ? 'warning' : 'accent'}`} role="status" aria-label="Rollout">
      <p>
        Revision {revision} is rolling out to {percent}% of visitors. {warnings.join(' ')}
        {session.me.autoHalt && ' It halts if it fails more than the stable version.'}
      </p>
      {session.may('publisher') && (
        <div class="actions">
          {actions.map((action) => (
            <Button key={action} onClick={() => open(action)}>
              {action}
            </Button>
          ))}
        </div>
      )}
    </div>
  )
}

/** It stays until it is dismissed, as its reader may have been away when it happened. */
function Endings({ tenant, ended }: { tenant: string; ended: Ending[] }) {
  const { url, me } = useSession()
  const preference = `told ${url} ${tenant} ${me.name}`
  const [toldUntil, setToldUntil] = useState(() => readPreference(preference) ?? '')
  const news = ended.filter(({ time }) => time > toldUntil)
  if (!news.length) return null

  function dismiss() {
    storePreference(preference, news[0]!.time)
    setToldUntil(news[0]!.time)
  }
  return (
    <div class="strip banner warning" role="status" aria-label="Ended">
      <p>
        {news
          .map(({ kind, revision, reason }) => `Your ${kind} of revision ${revision} has ended. ${reason}`)
          .join(' ')}
      </p>
      <div class="actions">
        <Button onClick={dismiss}>Dismiss</Button>
      </div>
    </div>
  )
}

export function Banners({ workspace }: { workspace: Workspace }) {
  const { review, rollout, tenant, ended } = workspace.copy.server.value
  const isStopped =
    rollout?.status === 'halted' || (rollout?.status === 'aborted' && rollout.revision === tenant.draft)
  // The banners below tell of these already.
  const shown = { review: review?.closed, rollout: isStopped && rollout.ended }
  const untold = ended.filter(({ kind, time }) => time !== shown[kind])
  return (
    <>
      <Endings key={tenant.id} tenant={tenant.id} ended={untold} />
      {review && <ReviewBanner workspace={workspace} review={review} />}
      {rollout?.status === 'running' && <RunningRollout workspace={workspace} rollout={rollout} />}
      {isStopped && (
        <p
          class={`strip banner ${rollout.status === 'halted' ? 'error' : ''}`}
          role="status"
          aria-label="Rollout"
        >
          The rollout of revision {rollout.revision} was {rollout.status}. {rollout.reason} Every visitor gets
          the stable version.
        </p>
      )}
    </>
  )
}
