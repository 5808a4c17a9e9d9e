import { useLayoutEffect } from 'preact/hooks'
import type { Workspace } from '../state/workspace.js'
import { askToPublish, saveNow } from './draft/commands.js'
import type { Session } from './session.js'

const IS_MAC = /Mac/.test(navigator.platform)

interface Shortcut {
  /** With Ctrl, or Command on a Mac. */
  key: string
  shift?: boolean
  does: string
  run(session: Session, workspace: Workspace): void
}

function findModule({ view }: Session): void {
  view.value = 'edit'
  requestAnimationFrame(() => document.querySelector<HTMLInputElement>('#find-module')?.select())
}

const SHORTCUTS: Shortcut[] = [
  { key: 'P', does: 'Find a module', run: findModule },
  { key: 'S', does: 'Save the draft', run: saveNow },
  { key: 'S', shift: true, does: 'Publish', run: askToPublish },
  {
    key: 'E',
    shift: true,
    does: 'Switch overrides off or on',
    run: (_, { mode }) => (mode.value = mode.peek() === 'off' ? 'draft' : 'off'),
  },
]

export function useShortcuts(session: Session, workspace: Workspace | undefined): void {
  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      if (!workspace || !(IS_MAC ? event.metaKey : event.ctrlKey) || event.altKey) return
      const shortcut = SHORTCUTS.find(
        ({ key, shift = false }) => key === event.key.toUpperCase() && shift === event.shiftKey,
      )
      if (!shortcut) return
      event.preventDefault()
      event.stopPropagation()
      if (!session.dialog.peek()) shortcut.run(session, workspace)
    }
    addEventListener('keydown', onKeyDown, true)
    return () => removeEventListener('keydown', onKeyDown, true)
  }, [session, workspace])
}

export function ShortcutList() {
  const rows = [
    ...SHORTCUTS.map(({ key, shift, does }) => ({
      does,
      keys: [IS_MAC ? '⌘' : 'Ctrl', ...(shift ? ['Shift'] : []), key],
    })),
    { does: 'Go to the next problem', keys: ['F8'] },
    { does: 'Let Tab leave the code', keys: IS_MAC ? ['Ctrl', 'Shift', 'M'] : ['Ctrl', 'M'] },
  ]
  return (
    <dl class="shortcuts">
      {rows.map(({ does, keys }) => (
        <div key={does}>
          <dt>{does}</dt>
          <dd>
            {keys.map((key) => (
              <kbd key={key}>{key}</kbd>
            ))}
          </dd>
        </div>
      ))}
    </dl>
  )
}
