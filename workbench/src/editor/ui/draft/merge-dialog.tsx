import type { SaveConflict } from '../../../client.js'
import { changedFiles } from '../../diff/changed-files.js'
import type { Workspace } from '../../state/workspace.js'
import { notify } from '../notices.js'
import { ChangeList } from '../parts/change-list.js'
import { count } from '../parts/count.js'
import { Dialog } from '../parts/dialog.js'
import { Time } from '../parts/time.js'
import { useSession } from '../session.js'

interface MergeDialogProps {
  workspace: Workspace
  conflict: SaveConflict
  onClose(): void
}

export function MergeDialog({ workspace, conflict, onClose }: MergeDialogProps) {
  const { view } = useSession()
  const { base, current } = conflict

  function run() {
    const conflicts = workspace.copy.merge(conflict)
    const [first] = conflicts
    view.value = 'edit'
    if (!first) return notify('good', 'Merged with no conflict. Look it over, then save.')
    workspace.selection.value = { path: first.file!, line: first.line }
    notify('warning', `Merged with ${count(conflicts.length, 'conflict')}.\n${first.file}: ${first.message}`)
  }

  return (
    <Dialog title="Someone else saved first" submit={{ label: 'Merge', run }} onClose={onClose}>
      <p>
        <strong>{current.author}</strong> saved revision {current.revision} on <Time time={current.time} />.
      </p>
      {current.message && <blockquote>{current.message}</blockquote>}
      <ChangeList changes={changedFiles(base.files, current.files)} />
      <p>
        A merge brings those changes into yours, and marks where the two cannot both stand. Nothing is saved
        until you save again.
      </p>
    </Dialog>
  )
}
