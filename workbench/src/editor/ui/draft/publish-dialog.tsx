import { changedFiles } from '../../diff/changed-files.js'
import type { Workspace } from '../../state/workspace.js'
import { ChangeList } from '../parts/change-list.js'
import { count } from '../parts/count.js'
import { Dialog } from '../parts/dialog.js'
import { MessageField, readMessage } from './message-field.js'
import { AudienceField, ThrewField, describePublish, publishButton, readPercent } from './publish-fields.js'

interface DraftDialogProps {
  workspace: Workspace
  /** Runs a step that saves, and shows the text that it gives. */
  withSave(step: () => Promise<string>): Promise<void>
  onClose(): void
}

const errorsIn = ({ diagnostics }: Workspace): number =>
  diagnostics.value.filter(({ severity }) => severity === 'error').length

function DraftSummary({ workspace }: { workspace: Workspace }) {
  const { copy, diagnostics } = workspace
  const errors = errorsIn(workspace)
  const warnings = diagnostics.value.length - errors
  return (
    <>
      <ChangeList changes={changedFiles(copy.published.value, copy.files.value)} />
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

export function PublishDialog({ workspace, withSave, onClose }: DraftDialogProps) {
  const { copy } = workspace
  const { id, label } = workspace.release.value
  const { tenant, review, rollout } = copy.server.value
  const compiles = !errorsIn(workspace)
  const isSaved = (revision: number) => !copy.dirty.value && revision === copy.base.value.revision
  const threw =
    workspace.draftThrew.value ??
    (review?.status === 'open' && isSaved(review.revision) ? review.threw : null)

  const run = (form: FormData) =>
    withSave(async () => {
      const percent = readPercent(form)
      await copy.publish(id, readMessage(form), { percent, anyway: form.has('anyway') })
      return describePublish(copy.base.peek().revision, percent)
    })

  return (
    <Dialog
      title={`Publish for ${tenant.name}`}
      submit={{ ...publishButton(threw), disabled: !compiles, run }}
      onClose={onClose}
    >
      <p>
        Visitors get this on release <code>{label || id}</code> and later ones.
      </p>
      <DraftSummary workspace={workspace} />
      {rollout?.status === 'running' && !isSaved(rollout.revision) && (
        <p class="callout warning">It takes the place of the rollout of revision {rollout.revision}.</p>
      )}
      {compiles && copy.dirty.value && <MessageField />}
      {compiles && <AudienceField />}
      {compiles && threw !== null && <ThrewField message={threw} />}
    </Dialog>
  )
}

export function AskForReviewDialog({ workspace, withSave, onClose }: DraftDialogProps) {
  const { copy } = workspace
  const threw = workspace.draftThrew.value
  const run = (form: FormData) =>
    withSave(async () => {
      await copy.askForReview(readMessage(form), threw)
      return `Revision ${copy.base.peek().revision} waits for a publisher.`
    })

  return (
    <Dialog
      title="Ask for review"
      submit={{ label: 'Ask for review', disabled: errorsIn(workspace) > 0, run }}
      onClose={onClose}
    >
      <p>The draft is saved, and a publisher sees its changes. Visitors get nothing until it is published.</p>
      <DraftSummary workspace={workspace} />
      {threw !== undefined && (
        <p class="callout warning">It threw in the preview, as the publisher will see: {threw}</p>
      )}
      <MessageField />
    </Dialog>
  )
}
