import { useEffect, useRef, useState } from 'preact/hooks'
import { isBinaryFile } from 'unplugin-overrides/compiler'
import { textOf } from '../../diff/changed-files.js'
import type { Entry } from '../../state/entries.js'
import type { Row } from '../../state/tree.js'
import type { Workspace } from '../../state/workspace.js'
import { Icon, type IconName } from '../parts/icon.js'
import { useSession } from '../session.js'
import { overrideActions } from './override-actions.js'

function iconOf({ entry, path }: Row): IconName {
  if (!entry) return 'chevron'
  if (isBinaryFile(path) || path.endsWith('.svg')) return 'image'
  if (/\.(?:s?css|sass|less)$/.test(path)) return 'style'
  return /\.(?:[cm]?[jt]sx?|vue|svelte)$/.test(path) ? 'code' : 'file'
}

function Marks({ workspace, entry }: { workspace: Workspace; entry: Entry }) {
  const session = useSession()
  const { file, status, kind } = entry
  if (!file) {
    // For the mouse. The keyboard has the same actions above the code.
    return (
      <span class="row-actions" aria-hidden="true">
        {overrideActions(session, workspace, entry).map(({ label, hint, run }) => (
          <button
            key={label}
            type="button"
            tabIndex={-1}
            title={hint}
            onClick={(event) => (event.stopPropagation(), run())}
          >
            {label}
          </button>
        ))}
      </span>
    )
  }
  const { base, files } = workspace.copy
  const mark = status !== 'fine' ? status : kind === 'extra' ? 'added' : 'overridden'
  return (
    <>
      {textOf(base.value.files, file) !== files.value[file] && (
        <span class="unsaved" role="img" aria-label="unsaved" title="Unsaved" />
      )}
      <span class={`badge ${mark}`} title={mark}>
        {mark}
      </span>
    </>
  )
}

interface ModuleTreeProps {
  workspace: Workspace
  rows: Row[]
  toggle(path: string): void
}

export function ModuleTree({ workspace, rows, toggle }: ModuleTreeProps) {
  const tree = useRef<HTMLDivElement>(null)
  const [focused, setFocused] = useState<string>()
  const selected = workspace.selected.value?.path
  const tabStop = [focused, selected].find((path) => rows.some((row) => row.path === path)) ?? rows[0]!.path
  useEffect(
    () => void tree.current!.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' }),
    [selected],
  )

  function activate({ path, entry }: Row) {
    if (entry) workspace.selection.value = { path }
    else toggle(path)
  }

  function onKeyDown(event: KeyboardEvent, row: Row, index: number) {
    const focus = (at: number) => (tree.current!.children[at] as HTMLElement | undefined)?.focus()
    const parent = rows.findLastIndex(({ depth }, at) => at < index && depth < row.depth)
    const keys: Record<string, () => void> = {
      ArrowDown: () => focus(index + 1),
      ArrowUp: () => focus(index - 1),
      ArrowLeft: () => (row.expanded ? toggle(row.path) : focus(parent)),
      ArrowRight: () => (row.expanded === false ? toggle(row.path) : row.expanded && focus(index + 1)),
      Home: () => focus(0),
      End: () => focus(rows.length - 1),
      Enter: () => activate(row),
      ' ': () => activate(row),
    }
    if (!keys[event.key]) return
    event.preventDefault()
    keys[event.key]!()
  }

  return (
    <div class="tree" role="tree" aria-label="Modules and styles" ref={tree}>
      {rows.map((row, index) => (
        <div
          key={row.path}
          class={row.entry?.file ? 'row in-folder' : 'row'}
          style={{ '--depth': row.depth }}
          title={row.path}
          role="treeitem"
          aria-level={row.depth + 1}
          aria-expanded={row.expanded}
          aria-selected={row.entry && row.path === selected}
          tabIndex={row.path === tabStop ? 0 : -1}
          onFocus={() => setFocused(row.path)}
          onClick={() => activate(row)}
          onKeyDown={(event) => onKeyDown(event, row, index)}
        >
          <Icon name={iconOf(row)} />
          <span class="name">{row.name}</span>
          {row.entry && <Marks workspace={workspace} entry={row.entry} />}
        </div>
      ))}
    </div>
  )
}
