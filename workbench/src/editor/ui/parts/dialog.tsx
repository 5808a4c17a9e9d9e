import type { ComponentChildren } from 'preact'
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { messageOf } from '../notices.js'
import { Button, IconButton } from './button.js'

interface DialogProps {
  title: string
  wide?: boolean
  /** The main button. An error that `run` throws shows in the dialog, which otherwise closes. */
  submit?: { label: string; danger?: boolean; disabled?: boolean; run(form: FormData): unknown }
  /** Another button, at the start of the footer. */
  aside?: ComponentChildren
  onClose(): void
  children: ComponentChildren
}

export function Dialog({ title, wide, submit, aside, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null)
  const heading = useId()
  const [busy, setBusy] = useState(false)
  const [error, setError] = useState<string>()

  useLayoutEffect(() => {
    const element = dialog.current!
    element.showModal()
    element.querySelector<HTMLElement>('input, [type=submit]:not(.danger)')?.focus()
    // Closing it gives the focus back to where it was.
    return () => element.close()
  }, [])

  async function onSubmit(event: SubmitEvent) {
    event.preventDefault()
    if (!submit || submit.disabled || busy) return
    setBusy(true)
    setError(undefined)
    try {
      await submit.run(new FormData(event.currentTarget as HTMLFormElement))
      onClose()
    } catch (failure) {
      setError(messageOf(failure))
    }
    setBusy(false)
  }

  return (
    <dialog ref={dialog} class={wide ? 'wide' : ''} aria-labelledby={heading} onClose={onClose}>
      <form onSubmit={onSubmit}>
        <header>
          <h2 id={heading}>{title}</h2>
          <IconButton icon="close" label="Close" onClick={onClose} />
        </header>
        <div class="dialog-body">{children}</div>
        {error && (
          <p class="callout error" role="alert">
            {error}
          </p>
        )}
        {submit && (
          <footer>
            {aside && <div class="aside">{aside}</div>}
            <Button onClick={onClose}>Cancel</Button>
            <Button type="submit" kind={submit.danger ? 'danger' : 'primary'} disabled={submit.disabled}>
              {busy && <span class="spinner" />}
              {submit.label}
            </Button>
          </footer>
        )}
      </form>
    </dialog>
  )
}
