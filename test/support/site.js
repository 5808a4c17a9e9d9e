import { createServer } from 'node:http'
import sirv from 'sirv'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { launchChromium } from './browser.js'
import { writeFiles } from './project.js'

/** Serves a folder on loopback until the test ends. */
export async function serveFolder(folder) {
  const server = createServer(sirv(folder, { dev: true }))
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return `http://127.0.0.1:${server.address().port}/`
}

/** One Chromium for a test file. */
export function useChromium() {
  let browser
  beforeAll(async () => {
    browser = await launchChromium()
  })
  afterAll(() => browser.close())

  /** Opens a URL and waits until the page has set `app`. An uncaught error fails the test. */
  async function visit(url) {
    const page = await browser.newPage()
    const errors = []
    page.on('pageerror', (error) => errors.push(error))
    onTestFinished(async () => {
      await page.close()
      if (errors.length > 0) throw errors[0]
    })
    await page.addInitScript(() => (globalThis.log = []))
    await page.goto(url)
    if (errors.length > 0) throw errors[0]
    await page.waitForFunction(() => globalThis.app)
    return page
  }

  /** Opens a build with a page that loads its scripts, unless it has made a page of its own. */
  async function open(build, { head = '', type = 'text/javascript', ownPage = false } = {}) {
    const scripts = build.scripts.map((file) => `<script type="${type}" src="${file}"></script>`).join('')
    if (!ownPage)
      writeFiles(build.folder, {
        'index.html': `<!doctype html><head>${head}</head><body><div id="root"></div>${scripts}`,
      })
    return visit(await serveFolder(build.folder))
  }
  return { visit, open }
}
