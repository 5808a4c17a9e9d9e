/** Chromium with the extension loaded, and what a user does in Chrome's own pages. */
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { chromium } from 'playwright-core'
import { chromiumOptions } from '../../../../test/support/browser.js'

export const writeExtension = (folder) =>
  promisify(execFile)(process.execPath, [
    join(import.meta.dirname, '../../../dist/bin.js'),
    'extension',
    folder,
  ])

export async function launchWithExtension(folder, options = {}) {
  const { executablePath, args } = chromiumOptions()
  const context = await chromium.launchPersistentContext('', {
    ...options,
    executablePath,
    ignoreDefaultArgs: ['--disable-extensions'],
    // The first flag lets a test press the toolbar button.
    args: [...args, '--enable-unsafe-extension-debugging', `--load-extension=${folder}`],
  })
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker'))
  const id = new URL(worker.url()).host
  const browser = await context.browser().newBrowserCDPSession()
  const details = await context.newPage()
  await details.goto(`chrome://extensions/?id=${id}`)

  const targets = async (type) =>
    (await browser.send('Target.getTargets', { filter: [{ type }] })).targetInfos

  return {
    context,
    id,
    worker,
    allowUserScripts: () => details.locator('#allow-user-scripts cr-toggle').click(),

    /** Headless Chromium cannot show the permission prompt. With this consent on file, the request needs none. */
    consentTo: (origin) =>
      details.evaluate(
        ([extension, pattern]) => chrome.developerPrivate.addHostPermission(extension, pattern),
        [id, `${origin}/*`],
      ),

    /**
     * Presses the toolbar button on a page. Playwright cannot drive the side panel that opens, so this closes it
     * and opens the same address in a page.
     */
    async openEditor(page) {
      await page.bringToFront()
      const { targetId } = (await targets('tab')).find(({ url }) => url === page.url())
      await browser.send('Extensions.triggerAction', { id, targetId })
      const panel = await worker.evaluate(async () => {
        for (;;) {
          const [found] = await chrome.runtime.getContexts({ contextTypes: ['SIDE_PANEL'] })
          if (found?.documentUrl) {
            const tabId = Number(new URL(found.documentUrl).searchParams.get('tab'))
            await chrome.sidePanel.setOptions({ tabId, enabled: false })
            return found.documentUrl
          }
          await new Promise((resolve) => setTimeout(resolve, 20))
        }
      })
      const editor = await context.newPage()
      await editor.goto(panel)
      return editor
    },
  }
}
