import { useMemo } from 'preact/hooks'
import { beforeEndingReview, beforePublishing } from '../../../consequences.js'
import { changesToShow } from '../../state/entries.js'
import { type View, savedRevision } from '../../state/working-copy.js'
import type { Workspace } from '../../state/workspace.js'
import { Changes } from '../history/changes.js'
import { Callouts } from '../parts/callouts.js'
import { count } from '../parts/count.js'
import { Dialog } from '../parts/dialog.js'
import { useSession } from '../session.js'
import { MessageField, readMessage } from './message-field.js'
import { AudienceField, ThrewField, announcePublish, publishButton, readPercent } from './publish-fields.js'
import { useView } from './use-view.js'

interface DraftDialogProps {
  workspace: Workspace
  /** Runs a step that saves, and shows the text that it gives. */
  withSave(step: () => Promise<string | void>): Promise<void>
  onClose(): void
}

const errorsIn = ({ diagnostics }: Workspace): number =>
  diagnostics.value.filter(({ severity }) => severity === 'error').length

function DraftSummary({ workspace, view }: { workspace: Workspace; view: View }) {
  const errors = errorsIn(workspace)
  const warnings = workspace.diagnostics.value.length - errors
  const changes = useMemo(
    () => changesToShow(workspace.release.peek(), view.state.published?.files ?? {}, view.files, 'release'),
    [view],
  )
  return (
    <>
      <div class="review-changes">
        <Changes changes={changes} />
      </div>
      {errors > 0 && (
        <p class="callout error">
          The draft has {count(errors, 'compile error')}. It can be saved, but not published.
        </p>
      )}
      {!errors && warnings > 0 && (
        <p class="callout warning">The compiler has {count(warnings, 'warning')} about it, under Problems.</p>
      )}
    </>
  )
}

/** The release that the dialog names. The workspace's own follows the page, which may reload meanwhile. */
const useRelease = (workspace: Workspace, view: View) => useMemo(() => workspace.release.peek(), [view])

export function PublishDialog({ workspace, withSave, onClose }: DraftDialogProps) {
  const { me } = useSession()
  const { copy } = workspace
  const [view, withView] = useView(copy)
  const { id: release, label } = useRelease(workspace, view)
  const { tenant, review } = view.state
  const saved = savedRevision(view)
  const compiles = !errorsIn(workspace)
  const threw =
    workspace.draftThrew.value ??
    (review?.status === 'open' && review.revision === saved ? review.threw : null)

  const run = withView((form) =>
    withSave(async () => {
      const revision = await copy.save(readMessage(form), view)
      const request = { revision, release, percent: readPercent(form), anyway: form.has('anyway') }
      const published = await copy.act(
        view,
        ['published', 'review', 'rollout', 'release'],
        (client) => client.publish(copy.id, request),
        { draft: revision },
      )
      announcePublish(request, published)
    }),
  )

  return (
    <Dialog
      wide
      title={`Publish for ${tenant.name}`}
      submit={{ ...publishButton(threw), disabled: !compiles, run }}
      onClose={onClose}
    >
      <p>
        Visitors get these changes on release <code>{label || release}</code> and later ones.
        {workspace.pageRelease.value &&
          workspace.pageRelease.value !== release &&
          ' The page beside the code runs another release.'}
      </p>
      <DraftSummary workspace={workspace} view={view} />
      <Callouts warnings={beforePublishing(view.state, saved, me.name)} />
      {workspace.ahead.value.length > 0 && (
        <p class="callout warning">
          The draft holds the changes of a later release, and pages on this one would get them.
        </p>
      )}
      {compiles && saved === undefined && <MessageField />}
      {compiles && <AudienceField />}
      {compiles && threw !== null && <ThrewField message={threw} />}
    </Dialog>
  )
}

export function AskForReviewDialog({ workspace, withSave, onClose }: DraftDialogProps) {
  const { me } = useSession()
  const { copy } = workspace
  const [view, withView] = useView(copy)
  const { id: release } = useRelease(workspace, view)
  const threw = workspace.draftThrew.value
  const run = withView((form) =>
    withSave(async () => {
      const message = readMessage(form)
      const revision = await copy.save(message, view)
      const request = { revision, release, message, threw }
      await copy.act(view, ['review'], (client) => client.askForReview(copy.id, request), { draft: revision })
      return `Revision ${revision} waits for a publisher.`
    }),
  )

  return (
    <Dialog
      wide
      title="Ask for review"
      submit={{ label: 'Ask for review', disabled: errorsIn(workspace) > 0, run }}
      onClose={onClose}
    >
      <p>
        The draft is saved, and a publisher sees these changes. Visitors get nothing until it is published.
      </p>
      <DraftSummary workspace={workspace} view={view} />
      <Callouts warnings={beforeEndingReview(view.state, undefined, me.name)} />
      {threw !== undefined && (
        <p class="callout warning">It threw in the preview, as the publisher will see: {threw}</p>
      )}
      <MessageField />
    </Dialog>
  )
}
