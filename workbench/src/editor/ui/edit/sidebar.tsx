import { useState } from 'preact/hooks'
import { addFile } from '../../state/folder-edits.js'
import { treeRows } from '../../state/tree.js'
import type { Workspace } from '../../state/workspace.js'
import { Button, IconButton } from '../parts/button.js'
import { Dialog } from '../parts/dialog.js'
import { Icon } from '../parts/icon.js'
import { Empty } from '../parts/states.js'
import { useSession } from '../session.js'
import { ModuleTree } from './module-tree.js'
import { ReleaseChoice } from './release-choice.js'
import { UploadDialog } from './upload-dialog.js'

function NewFileDialog({
  workspace: { copy, selection, usesProject },
  onClose,
}: {
  workspace: Workspace
  onClose(): void
}) {
  function run(form: FormData) {
    const path = String(form.get('path')).trim()
    copy.edit(addFile(copy.files.peek(), path, usesProject))
    selection.value = { path, line: 1 }
  }
  return (
    <Dialog title="New file" submit={{ label: 'Create', run }} onClose={onClose}>
      <p>A stylesheet applies to the whole page. Any other file is for overrides to import.</p>
      <label class="field">
        Path
        <input name="path" required autocomplete="off" spellcheck={false} placeholder="src/theme.css" />
      </label>
    </Dialog>
  )
}

export function Sidebar({ workspace }: { workspace: Workspace }) {
  const session = useSession()
  const [query, setQuery] = useState('')
  const [overriddenOnly, setOverriddenOnly] = useState(false)
  const [collapsed, setCollapsed] = useState<ReadonlySet<string>>(new Set())
  const rows = treeRows(workspace.entries.value, { query, overriddenOnly, collapsed })
  const nothing = query
    ? 'No module matches'
    : overriddenOnly
      ? 'Nothing is overridden'
      : 'This release exposes no module'

  function toggle(path: string) {
    setCollapsed(
      new Set(collapsed.has(path) ? [...collapsed].filter((other) => other !== path) : [...collapsed, path]),
    )
  }

  function onKeyDown(event: KeyboardEvent) {
    const first = rows.find(({ entry }) => entry)
    if (event.key === 'Enter' && first) workspace.selection.value = { path: first.path, line: 1 }
    else if (event.key === 'ArrowDown') document.querySelector<HTMLElement>('[role=treeitem]')?.focus()
    else return
    event.preventDefault()
  }

  return (
    <aside class="sidebar" aria-label="Modules">
      <div class="toolbar">
        <label class="search">
          <Icon name="search" />
          <input
            id="find-module"
            type="search"
            aria-label="Find a module"
            placeholder="Find a module"
            autocomplete="off"
            onInput={(event) => setQuery(event.currentTarget.value)}
            onKeyDown={onKeyDown}
          />
        </label>
        <IconButton
          icon="filter"
          label="Show only overrides"
          pressed={overriddenOnly}
          onClick={() => setOverriddenOnly(!overriddenOnly)}
        />
      </div>
      <div class="scroll">
        {rows.length ? (
          <ModuleTree workspace={workspace} rows={rows} toggle={toggle} />
        ) : (
          <Empty icon="search" title={nothing} />
        )}
      </div>
      {session.may('editor') && (
        <div class="add-files">
          <Button
            kind="quiet"
            icon="plus"
            onClick={() => session.ask((close) => <NewFileDialog workspace={workspace} onClose={close} />)}
          >
            New file
          </Button>
          <Button
            kind="quiet"
            icon="upload"
            title="Upload an image or a font"
            onClick={() => session.ask((close) => <UploadDialog workspace={workspace} onClose={close} />)}
          >
            Upload
          </Button>
        </div>
      )}
      <ReleaseChoice workspace={workspace} />
    </aside>
  )
}
