import { signal } from '@preact/signals'
import { sitePattern } from './startup-script.js'

/** What stands between the editor and a tab. */
export type Access =
  | { state: 'closed' | 'hidden' | 'unsupported' }
  | { state: 'missing' | 'granted'; origin: string; site: boolean; userScripts: boolean }

async function userScriptsAllowed(): Promise<boolean> {
  try {
    // The API is missing until the user allows it, and throws if they take that back.
    await chrome.userScripts.getScripts({ ids: [] })
    return true
  } catch {
    return false
  }
}

async function readAccess(tabId: number): Promise<Access> {
  const tab = await chrome.tabs.get(tabId).catch(() => undefined)
  if (!tab) return { state: 'closed' }
  // Chrome gives the address only for a site that was granted, or after a click on the toolbar button.
  if (!tab.url) return { state: 'hidden' }
  const { protocol, origin } = new URL(tab.url)
  if (!/^https?:$/.test(protocol)) return { state: 'unsupported' }
  const site = await chrome.permissions.contains({ origins: [sitePattern(origin)] })
  const userScripts = await userScriptsAllowed()
  return { state: site && userScripts ? 'granted' : 'missing', origin, site, userScripts }
}

export function watchAccess(tabId: number) {
  const access = signal<Access | undefined>(undefined)
  let reads = 0
  async function read(): Promise<void> {
    const mine = ++reads
    const next = await readAccess(tabId)
    if (mine === reads && JSON.stringify(next) !== JSON.stringify(access.peek())) access.value = next
  }
  const onTab = (id: number) => void (id === tabId && read())
  chrome.tabs.onUpdated.addListener(onTab)
  chrome.tabs.onRemoved.addListener(onTab)
  chrome.permissions.onAdded.addListener(read)
  chrome.permissions.onRemoved.addListener(read)
  // No event tells of the "Allow user scripts" switch, or of a click that shows the tab's address.
  setInterval(read, 1000)
  void read()
  return access
}
