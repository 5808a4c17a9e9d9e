import type { Review } from '../../../client.js'
import { changesToShow } from '../../state/entries.js'
import type { Workspace } from '../../state/workspace.js'
import { Changes } from '../history/changes.js'
import { notify } from '../notices.js'
import { Button } from '../parts/button.js'
import { Dialog } from '../parts/dialog.js'
import { Failed, Loading } from '../parts/states.js'
import { Time } from '../parts/time.js'
import { useLoad } from '../parts/use-load.js'
import { useSession } from '../session.js'
import { MessageField, readMessage } from './message-field.js'
import { AudienceField, ThrewField, describePublish, publishButton, readPercent } from './publish-fields.js'

interface ReviewDialogProps {
  workspace: Workspace
  review: Review
  onClose(): void
}

export function CloseReviewDialog({ workspace: { client, copy }, review, onClose }: ReviewDialogProps) {
  const label = useSession().may('publisher') ? 'Decline' : 'Withdraw'
  const run = (form: FormData) =>
    copy.thenRefresh(client.closeReview(copy.id, review.id, { reply: readMessage(form) }))
  return (
    <Dialog title={`${label} the review`} submit={{ label, run }} onClose={onClose}>
      <p>The draft stays as it is, and a review can be asked for again.</p>
      <MessageField placeholder="Why (optional)" />
    </Dialog>
  )
}

export function ReviewDialog({ workspace, review, onClose }: ReviewDialogProps) {
  const session = useSession()
  const { client, copy, release } = workspace
  const { revision, author, time, message } = review
  const isOpenDraft = !copy.dirty.value && copy.base.value.revision === revision
  const threw = review.threw ?? (isOpenDraft ? workspace.draftThrew.value : undefined)
  const {
    value: changes,
    error,
    reload,
  } = useLoad(async () => {
    const { files } = await client.revision(copy.id, revision)
    return changesToShow(release.peek(), copy.published.peek(), files, 'release')
  }, [review.id])

  async function run(form: FormData) {
    const percent = readPercent(form)
    await copy.thenRefresh(
      client.publish(copy.id, { revision, release: release.peek().id, percent, anyway: form.has('anyway') }),
    )
    notify('good', describePublish(revision, percent))
  }
  const decline = () =>
    session.ask((close) => <CloseReviewDialog workspace={workspace} review={review} onClose={close} />)
  const mayPublish = session.may('publisher')

  return (
    <Dialog
      wide
      title={`Review revision ${revision}`}
      submit={mayPublish ? { ...publishButton(threw), disabled: !changes, run } : undefined}
      aside={<Button onClick={decline}>Decline</Button>}
      onClose={onClose}
    >
      <p>
        <strong>{author}</strong> asked on <Time time={time} />. These are its changes to what is published.
      </p>
      {message && <blockquote>{message}</blockquote>}
      <div class="review-changes">
        {error ? (
          <Failed title="Could not load the revision" error={error} retry={reload} />
        ) : changes ? (
          <Changes changes={changes} />
        ) : (
          <Loading>Comparing</Loading>
        )}
      </div>
      {mayPublish && <AudienceField />}
      {mayPublish && threw !== undefined && <ThrewField message={threw} />}
    </Dialog>
  )
}
