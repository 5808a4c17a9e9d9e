import type { Review } from '../../../client.js'
import { beforePublishing } from '../../../consequences.js'
import { changesToShow } from '../../state/entries.js'
import { loadRelease } from '../../state/release.js'
import type { Workspace } from '../../state/workspace.js'
import { Changes } from '../history/changes.js'
import { Button } from '../parts/button.js'
import { Callouts } from '../parts/callouts.js'
import { Dialog } from '../parts/dialog.js'
import { Failed, Loading } from '../parts/states.js'
import { Time } from '../parts/time.js'
import { useLoad } from '../parts/use-load.js'
import { useSession } from '../session.js'
import { MessageField, readMessage } from './message-field.js'
import { AudienceField, ThrewField, announcePublish, publishButton, readPercent } from './publish-fields.js'
import { useView } from './use-view.js'

interface ReviewDialogProps {
  workspace: Workspace
  review: Review
  onClose(): void
}

export function CloseReviewDialog({ workspace: { copy }, review, onClose }: ReviewDialogProps) {
  const { me, may } = useSession()
  const label = may('publisher') ? 'Decline' : 'Withdraw'
  const run = (form: FormData) =>
    copy.act(
      copy.view(),
      [],
      (client) => client.closeReview(copy.id, review.id, { reply: readMessage(form) }),
      { review: review.id },
    )
  return (
    <Dialog title={`${label} the review`} submit={{ label, run }} onClose={onClose}>
      {review.author !== me.name && (
        <p>
          It ends {review.author}'s review of revision {review.revision}, and they are told.
        </p>
      )}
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
  const [view, withView] = useView(copy)
  const isOpen = view.state.review?.id === review.id && view.state.review.status === 'open'
  const {
    value: loaded,
    error,
    reload,
  } = useLoad(async () => {
    const { files } = await client.revision(copy.id, revision)
    const inUse = release.peek()
    const target =
      review.release && review.release !== inUse.id ? await loadRelease(client, review.release) : inUse
    return { target, changes: changesToShow(target, view.state.published?.files ?? {}, files, 'release') }
  }, [review.id, view])
  const changes = loaded?.changes

  const run = withView(async (form) => {
    const request = {
      revision,
      release: loaded!.target.id,
      percent: readPercent(form),
      anyway: form.has('anyway'),
    }
    const published = await copy.act(
      view,
      ['published', 'rollout', 'release'],
      (held) => held.publish(copy.id, request),
      { review: review.id },
    )
    announcePublish(request, published)
  })
  const decline = () =>
    session.ask((close) => <CloseReviewDialog workspace={workspace} review={review} onClose={close} />)
  const mayPublish = session.may('publisher')

  return (
    <Dialog
      wide
      title={`Review revision ${revision}`}
      submit={mayPublish ? { ...publishButton(threw), disabled: !changes || !isOpen, run } : undefined}
      aside={isOpen && <Button onClick={decline}>Decline</Button>}
      onClose={onClose}
    >
      <p>
        <strong>{author}</strong> asked on <Time time={time} />. These are its changes to what is published.
        {loaded && (
          <>
            {' '}
            Visitors get them on release <code>{loaded.target.label || loaded.target.id}</code> and later
            ones.
          </>
        )}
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
      {mayPublish && isOpen && (
        <Callouts warnings={beforePublishing(view.state, revision, session.me.name)} />
      )}
      {mayPublish && <AudienceField />}
      {mayPublish && threw !== undefined && <ThrewField message={threw} />}
    </Dialog>
  )
}
