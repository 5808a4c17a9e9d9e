import { signal } from '@preact/signals'
import { WorkbenchError } from '../../client.js'
import { IconButton } from './parts/button.js'
import { Icon } from './parts/icon.js'

interface Notice {
  tone: 'good' | 'warning' | 'error'
  text: string
}

const current = signal<Notice | undefined>(undefined)

/** Good news goes by itself. The rest stays until it is dismissed or replaced. */
export function notify(tone: Notice['tone'], text: string): void {
  const notice = (current.value = { tone, text })
  if (tone === 'good') setTimeout(() => current.peek() === notice && (current.value = undefined), 4000)
}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  const problems = error instanceof WorkbenchError ? (error.problems ?? []) : []
  const lines = problems
    .slice(0, 5)
    .map(({ file, line, message }) => (file ? `${file}:${line ?? 1}: ${message}` : message))
  return [error.message, ...lines].join('\n')
}

export function attempt(action: () => void): void {
  try {
    action()
  } catch (error) {
    notify('error', messageOf(error))
  }
}

/** Tells how a request went. */
export const announce = (request: Promise<string>): Promise<void> =>
  request.then(
    (text) => notify('good', text),
    (error: unknown) => notify('error', messageOf(error)),
  )

export function Notices() {
  const notice = current.value
  return (
    <div class="notices" aria-live="polite">
      {notice && (
        <div class={`notice ${notice.tone}`} role={notice.tone === 'error' ? 'alert' : undefined}>
          <Icon name={notice.tone} />
          <p>{notice.text}</p>
          <IconButton icon="close" label="Dismiss" onClick={() => (current.value = undefined)} />
        </div>
      )}
    </div>
  )
}
