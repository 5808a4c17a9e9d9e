import type { Entry } from '../../state/entries.js'
import { addOverride } from '../../state/folder-edits.js'
import type { Workspace } from '../../state/workspace.js'
import { attempt } from '../notices.js'
import type { IconName } from '../parts/icon.js'

export interface OverrideAction {
  label: string
  icon: IconName
  hint: string
  run(): void
}

/** The ways to start an override of an entry, best first. */
export function overrideActions({ copy, release, selection }: Workspace, entry: Entry): OverrideAction[] {
  if (entry.file) return []
  const add = (wrap: boolean) => () =>
    attempt(() => {
      copy.edit(addOverride(copy.files.peek(), entry, release.peek().manifest, wrap))
      selection.value = { path: entry.path, line: 1 }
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
