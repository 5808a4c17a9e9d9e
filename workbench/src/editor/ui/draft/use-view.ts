import { useState } from 'preact/hooks'
import type { View, WorkingCopy } from '../../state/working-copy.js'

type Action = (form: FormData) => Promise<unknown>

/**
 * Holds a working copy still for a dialog, so that its action is of what it shows. When the action is refused, the
 * dialog stays open with the reason, and shows what there is now.
 */
export function useView(copy: WorkingCopy): [view: View, withView: (action: Action) => Action] {
  const [view, setView] = useState(() => copy.view())
  const withView = (action: Action) => (form: FormData) =>
    action(form).catch((error: unknown) => {
      setView(copy.view())
      throw error
    })
  return [view, withView]
}
