import type { Entry } from '../../state/entries.js'
import { removeFile } from '../../state/folder-edits.js'
import { pageStyles } from '../../state/style-clashes.js'
import type { Workspace } from '../../state/workspace.js'
import { Button, IconButton } from '../parts/button.js'
import { Dialog } from '../parts/dialog.js'
import { useSession } from '../session.js'
import { MergeOffer } from './merge-offer.js'
import { overrideActions } from './override-actions.js'

interface FileHeaderProps {
  workspace: Workspace
  entry: Entry
  comparing: boolean
  onCompare(): void
}

export function FileHeader({ workspace, entry, comparing, onCompare }: FileHeaderProps) {
  const session = useSession()
  const { copy, release, selection } = workspace
  const { file, path, kind, original } = entry
  const shown = file ?? path
  const cut = shown.lastIndexOf('/') + 1
  const remove = kind === 'extra' ? 'Delete the file' : 'Remove the override'
  const [parent, ...around] = selection.value?.around ?? []
  const styles = pageStyles(workspace.styles.value)
  const laterStyles = file && styles.includes(file) ? styles.slice(styles.indexOf(file) + 1) : []

  const askToRemove = () =>
    session.ask((close) => {
      const run = () => copy.edit(removeFile(copy.files.peek(), file!, release.peek().manifest))
      return (
        <Dialog title={remove} submit={{ label: 'Remove', danger: true, run }} onClose={close}>
          <p>
            This takes <code>{file}</code> out of the draft, with any unsaved edits. History keeps what was
            saved.
          </p>
        </Dialog>
      )
    })

  return (
    <>
      <div class="toolbar file-header">
        <h2 title={shown}>
          <span>{shown.slice(0, cut)}</span>
          {shown.slice(cut)}
        </h2>
        {!file && <span class="badge">original, read-only</span>}
        <div class="actions">
          {overrideActions(session, workspace, entry).map(({ label, icon, hint, run }, index) => (
            <Button key={label} icon={icon} kind={index ? undefined : 'primary'} title={hint} onClick={run}>
              {label}
            </Button>
          ))}
          {file && original !== undefined && (
            <IconButton
              icon="compare"
              label="Compare with the original"
              pressed={comparing}
              onClick={onCompare}
            />
          )}
          {file && session.may('editor') && <IconButton icon="trash" label={remove} onClick={askToRemove} />}
        </div>
      </div>
      {parent && (
        <div class="strip">
          <p>In the page, it is inside {parent}.</p>
          <Button onClick={() => (selection.value = { path: parent, around })}>Open its parent</Button>
        </div>
      )}
      <MergeOffer workspace={workspace} entry={entry} />
      {laterStyles.length > 0 && (
        <p class="strip">
          Stylesheets apply in the order of their paths. Where rules weigh the same, this one loses to{' '}
          {laterStyles.join(', ')}.
        </p>
      )}
      {file && kind === 'style' && (
        <p class="strip">
          These rules apply after the original's. Deleting one here leaves the original's in force.
        </p>
      )}
    </>
  )
}
