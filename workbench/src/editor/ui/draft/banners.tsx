/** A review or a rollout that the tenant's people need to know of, above every view. */
import type { Review, Rollout } from '../../../client.js'
import type { Workspace } from '../../state/workspace.js'
import { notify } from '../notices.js'
import { Button } from '../parts/button.js'
import { Dialog } from '../parts/dialog.js'
import { usePoll } from '../parts/use-poll.js'
import { useSession } from '../session.js'
import { AudienceField, describePublish, readPercent } from './publish-fields.js'
import { CloseReviewDialog, ReviewDialog } from './review-dialog.js'

const POLL_MS = 3000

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

function RunningRollout({
  workspace: { client, copy },
  rollout,
}: {
  workspace: Workspace
  rollout: Rollout
}) {
  const session = useSession()
  const { revision, percent, started } = rollout

  usePoll(
    async () => {
      const [last] = (await client.rollouts(copy.id, { limit: 1 })).items
      if (JSON.stringify(last) !== JSON.stringify(rollout)) await copy.refresh()
    },
    POLL_MS,
    [started, revision, percent],
  )

  async function move(to: number) {
    // It may have halted since this page last looked, and a publish would start it again.
    await copy.refresh()
    const now = copy.server.peek().rollout
    if (now?.status !== 'running' || now.revision !== revision)
      throw new Error('This rollout has ended or changed. Look it over again.')
    await copy.thenRefresh(client.publish(copy.id, { revision, percent: to }))
    notify('good', describePublish(revision, to))
  }
  const askToRaise = () =>
    session.ask((close) => (
      <Dialog
        title="Raise the rollout"
        submit={{ label: 'Raise', run: (form) => move(readPercent(form)) }}
        onClose={close}
      >
        <p>Visitors who have revision {revision} keep it.</p>
        <AudienceField above={percent} />
      </Dialog>
    ))
  const askToFinish = () =>
    session.ask((close) => (
      <Dialog title="Finish the rollout" submit={{ label: 'Finish', run: () => move(100) }} onClose={close}>
        <p>Revision {revision} becomes the stable version, for every visitor.</p>
      </Dialog>
    ))
  const askToAbort = () =>
    session.ask((close) => (
      <Dialog
        title="Abort the rollout"
        submit={{ label: 'Abort', danger: true, run: () => copy.thenRefresh(client.abortRollout(copy.id)) }}
        onClose={close}
      >
        <p>Every visitor gets the stable version again. The draft stays as it is.</p>
      </Dialog>
    ))

  return (
    <div class="strip banner accent" role="status" aria-label="Rollout">
      <p>
        Revision {revision} is rolling out to {percent}% of visitors.
        {session.me.autoHalt && ' It halts if it fails more than the stable version.'}
      </p>
      {session.may('publisher') && (
        <div class="actions">
          <Button onClick={askToAbort}>Abort</Button>
          {percent < 99 && <Button onClick={askToRaise}>Raise</Button>}
          <Button onClick={askToFinish}>Finish</Button>
        </div>
      )}
    </div>
  )
}

export function Banners({ workspace }: { workspace: Workspace }) {
  const { review, rollout, tenant } = workspace.copy.server.value
  const stopped = rollout && rollout.status !== 'running' && rollout.revision === tenant.draft
  return (
    <>
      {review && <ReviewBanner workspace={workspace} review={review} />}
      {rollout?.status === 'running' && <RunningRollout workspace={workspace} rollout={rollout} />}
      {(stopped || rollout?.status === 'halted') && (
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
