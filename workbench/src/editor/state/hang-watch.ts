/** Remembers that a page has not come back from a draft, as replaying that draft would freeze the editor on every visit. */
import { readPreference, storePreference } from './preferences.js'

/** A page that has had a draft for less than this when the editor closes is only busy. */
const PATIENCE_MS = 3000

export class HangWatch {
  /** Whether the last visit ended with a preview that had not come back. */
  readonly didHang: boolean
  private readonly key: string
  private readonly startTimes = new Set<{ time: number }>()

  constructor(tenant: string) {
    this.key = `unanswered preview ${tenant}`
    this.didHang = !!readPreference(this.key)
    addEventListener('pagehide', this.settle)
  }

  /** The note is stored first, as nothing can be once the page has frozen the editor too. */
  async watch(preview: () => Promise<unknown>): Promise<void> {
    const start = { time: Date.now() }
    this.startTimes.add(start)
    storePreference(this.key, 'true')
    await preview().catch(() => {})
    this.startTimes.delete(start)
    if (this.startTimes.size === 0) storePreference(this.key, undefined)
  }

  close(): void {
    this.settle()
    removeEventListener('pagehide', this.settle)
  }

  private readonly settle = (): void => {
    const waits = [...this.startTimes].map(({ time }) => Date.now() - time)
    if (waits.length > 0 && Math.max(...waits) < PATIENCE_MS) storePreference(this.key, undefined)
  }
}
