import { signal } from '@preact/signals'
import type { PageDocument, PageLink } from '../editor/preview/page-link.js'
import { createPreviewId, removeStartupScript, setStartupScript } from './startup-script.js'

async function execute(target: chrome.userScripts.InjectionTarget, code: string) {
  const [answer] = await chrome.userScripts.execute({
    target,
    world: 'MAIN',
    injectImmediately: true,
    js: [{ code }],
  })
  return answer
}

/** Reaches one site in one tab, by user scripts. Nothing comes back from the page but their values. */
export class TabLink implements PageLink {
  readonly document = signal<PageDocument | undefined>(undefined)
  private readonly id = createPreviewId()
  private readonly tabId: number
  private readonly origin: string
  private lifeline: chrome.runtime.Port | undefined
  private documentId: string | undefined
  private probes = 0
  private closed = false

  constructor(tabId: number, origin: string) {
    this.tabId = tabId
    this.origin = origin
    this.holdLifeline()
    chrome.tabs.onUpdated.addListener(this.onUpdated)
    void this.probe()
  }

  async setStartup(expression: string): Promise<void> {
    if (!this.closed) await setStartupScript(this.id, this.tabId, this.origin, expression)
    if (this.closed) await removeStartupScript(this.id)
  }

  reload(): void {
    void chrome.tabs.reload(this.tabId)
  }

  close(): void {
    this.closed = true
    chrome.tabs.onUpdated.removeListener(this.onUpdated)
    this.lifeline?.disconnect()
  }

  /** The service worker cleans up when this port closes. Chrome stops idle workers, so it is opened again then. */
  private holdLifeline(): void {
    this.lifeline = chrome.runtime.connect({ name: String(this.id) })
    this.lifeline.onDisconnect.addListener(() => this.closed || this.holdLifeline())
  }

  private readonly onUpdated = (tabId: number, { status }: { status?: string }): void => {
    if (tabId === this.tabId && status) void this.probe()
  }

  private async probe(): Promise<void> {
    const { tabId } = this
    const probe = ++this.probes
    // A page cannot redefine `location.origin`.
    const answer = await execute({ tabId }, 'location.origin').catch(() => undefined)
    const documentId = answer?.result === this.origin ? answer.documentId : undefined
    if (probe !== this.probes || documentId === this.documentId) return
    this.documentId = documentId
    // Aimed at the document and not the tab, so that no draft lands on the page that comes next.
    const evaluate = async (code: string) =>
      (await execute({ tabId, documentIds: [documentId!] }, code))?.result
    this.document.value = documentId ? { evaluate } : undefined
  }
}
