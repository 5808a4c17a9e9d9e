import { isBinaryFile } from 'unplugin-overrides/compiler'
import type { Entry } from '../../state/entries.js'
import { addOverride, forkWarnings } from '../../state/folder-edits.js'
import type { Workspace } from '../../state/workspace.js'
import { attempt, notify } from '../notices.js'
import type { IconName } from '../parts/icon.js'
import type { Session } from '../session.js'
import { UploadDialog } from './upload-dialog.js'

export interface OverrideAction {
  label: string
  icon: IconName
  hint: string
  run(): void
}

/** The ways to start an override of an entry, best first. */
export function overrideActions(session: Session, workspace: Workspace, entry: Entry): OverrideAction[] {
  const { copy, release, selection } = workspace
  if (!session.may('editor')) return []
  const path = entry.file ?? entry.path
  if (entry.kind === 'asset' || isBinaryFile(path)) {
    const run = () =>
      session.ask((close) => <UploadDialog workspace={workspace} path={path} onClose={close} />)
    return [{ label: 'Replace', icon: 'upload', hint: 'Upload a file in its place', run }]
  }
  if (entry.file) return []
  const add = (wrap: boolean) => () =>
    attempt(() => {
      copy.edit(addOverride(copy.files.peek(), entry, release.peek().manifest, wrap))
      selection.value = { path: entry.path, line: 1 }
      const warnings = wrap || workspace.usesProject ? [] : forkWarnings(entry, release.peek().manifest)
      if (warnings.length) notify('warning', warnings.join('\n'))
    })
  const fork: OverrideAction = {
    label: 'Fork',
    icon: 'fork',
    hint: 'Copy the source, and change any of it',
    run: add(false),
  }
  const wrap: OverrideAction =
    entry.kind === 'style'
      ? { label: 'Extend', icon: 'wrap', hint: "Add rules after the original's", run: add(true) }
      : {
          label: 'Wrap',
          icon: 'wrap',
          hint: 'Build on the original, and keep getting its updates',
          run: add(true),
        }
  return entry.original === undefined ? [wrap] : [fork, wrap]
}
