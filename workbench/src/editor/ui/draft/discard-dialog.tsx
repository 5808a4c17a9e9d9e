import type { Workspace } from '../../state/workspace.js'
import { Dialog } from '../parts/dialog.js'
import { useSession } from '../session.js'
import { withSave } from './commands.js'

export function DiscardDialog({ workspace, onClose }: { workspace: Workspace; onClose(): void }) {
  const session = useSession()
  const { copy } = workspace
  const dirty = copy.dirty.value

  function run(form: FormData) {
    if (form.get('what') === 'unsaved') return copy.dropUnsaved()
    return withSave(session, workspace, async () => {
      await copy.discard()
      return 'The draft is now what is published.'
    })
  }

  return (
    <Dialog title="Discard" submit={{ label: 'Discard', danger: true, run }} onClose={onClose}>
      <label class="choice">
        <input type="radio" name="what" value="unsaved" disabled={!dirty} defaultChecked={dirty} />
        <span>
          The unsaved edits
          <span class="hint">Go back to the last save. They cannot be brought back.</span>
        </span>
      </label>
      <label class="choice">
        <input type="radio" name="what" value="draft" defaultChecked={!dirty} />
        <span>
          The whole draft
          <span class="hint">Go back to what is published. History keeps the draft.</span>
        </span>
      </label>
    </Dialog>
  )
}
