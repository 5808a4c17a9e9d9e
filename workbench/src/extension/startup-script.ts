/**
 * Runs code in one tab, on every load, before the page's own scripts.
 *
 * A registered user script is the only code of a user's that Chrome runs that early, but it matches by URL and
 * not by tab. So a network rule, which can match a tab, marks that tab's documents with a `Server-Timing` entry,
 * and the script does nothing where it finds no mark.
 */

const PREFIX = 'overrides-preview-'

/** Network rules take a positive 31-bit integer. */
export const createPreviewId = (): number => crypto.getRandomValues(new Uint32Array(1))[0]! >>> 1 || 1

/** With its port spelled out, as a pattern without one matches every port. */
export function sitePattern(origin: string): string {
  const { protocol, hostname, port } = new URL(origin)
  return `${protocol}//${hostname}:${port || (protocol === 'https:' ? 443 : 80)}/*`
}

export async function setStartupScript(
  id: number,
  tabId: number,
  origin: string,
  expression: string,
): Promise<void> {
  const mark = PREFIX + id
  const marked = `performance.getEntriesByType('navigation')[0]?.serverTiming?.some(({ name }) => name === '${mark}')`
  const script: chrome.userScripts.RegisteredUserScript = {
    id: mark,
    matches: [sitePattern(origin)],
    world: 'MAIN',
    runAt: 'document_start',
    js: [{ code: `if (${marked}) ${expression}` }],
  }
  const known = await chrome.userScripts.getScripts({ ids: [mark] })
  if (known.length) return chrome.userScripts.update([script])

  await chrome.userScripts.register([script])
  await chrome.declarativeNetRequest.updateSessionRules({
    removeRuleIds: [id],
    addRules: [
      {
        id,
        condition: { tabIds: [tabId], resourceTypes: ['main_frame'], urlFilter: `|${origin}/` },
        action: {
          type: 'modifyHeaders',
          responseHeaders: [{ header: 'server-timing', operation: 'append', value: mark }],
        },
      },
    ],
  })
}

export async function removeStartupScript(id: number): Promise<void> {
  await chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds: [id] })
  // It fails if there is none, or if the user has since switched user scripts off.
  await chrome.userScripts?.unregister({ ids: [PREFIX + id] }).catch(() => {})
}

/** Scripts outlast the browser and rules do not, so a crash leaves drafts on disk that can never run. */
export async function removeAllStartupScripts(): Promise<void> {
  await chrome.userScripts?.unregister().catch(() => {})
}
