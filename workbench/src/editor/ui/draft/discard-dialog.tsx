import { changedFiles } from '../../diff/changed-files.js'
import { savedRevision } from '../../state/working-copy.js'
import type { Workspace } from '../../state/workspace.js'
import { ChangeList } from '../parts/change-list.js'
import { Dialog } from '../parts/dialog.js'
import { useSession } from '../session.js'
import { withSave } from './commands.js'
import { useView } from './use-view.js'

export function DiscardDialog({ workspace, onClose }: { workspace: Workspace; onClose(): void }) {
  const session = useSession()
  const { copy } = workspace
  const [view, withView] = useView(copy)
  const dirty = savedRevision(view) === undefined

  const run = withView(async (form) => {
    if (form.get('what') === 'unsaved') return copy.dropUnsaved(view)
    return withSave(session, workspace, async () => {
      await copy.discard(view)
      return 'The draft is now what is published.'
    })
  })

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
      <ChangeList changes={changedFiles(view.state.published?.files ?? {}, view.files)} />
    </Dialog>
  )
}
