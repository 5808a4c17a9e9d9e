import { changedFiles } from '../../diff/changed-files.js'
import type { Workspace } from '../../state/workspace.js'
import { ChangeList } from '../parts/change-list.js'
import { count } from '../parts/count.js'
import { Dialog } from '../parts/dialog.js'
import { MessageField, readMessage } from './message-field.js'

interface PublishDialogProps {
  workspace: Workspace
  publish(message?: string): Promise<void>
  onClose(): void
}

export function PublishDialog({ workspace, publish, onClose }: PublishDialogProps) {
  const { copy, preview } = workspace
  const { id, label } = workspace.release.value
  const errors = workspace.diagnostics.value.filter(({ severity }) => severity === 'error').length
  const [thrown] = preview.thrown.value
  return (
    <Dialog
      title={`Publish for ${copy.server.value.tenant.name}`}
      submit={{ label: 'Publish', disabled: errors > 0, run: (form) => publish(readMessage(form)) }}
      onClose={onClose}
    >
      <p>
        Every visitor gets this, on release <code>{label || id}</code> and later ones.
      </p>
      <ChangeList changes={changedFiles(copy.published.value, copy.files.value)} />
      {errors > 0 && (
        <p class="callout error">
          The draft has {count(errors, 'compile error')}. It can be saved, but not published.
        </p>
      )}
      {!errors && thrown && <p class="callout warning">It threw in the preview: {thrown.message}</p>}
      {!errors && copy.dirty.value && <MessageField />}
    </Dialog>
  )
}
