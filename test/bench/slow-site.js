// Pages behind a slow network, and what a first visit to each costs.
import { once } from 'node:events'
import { readFileSync, readdirSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { launchChromium } from '../support/browser.js'
import { alternate, median, printTable, ratio } from './figures.js'

const LATENCY_MS = 100

/** A build's page and scripts, by URL path. */
export const filesOf = (folder, base = '/') =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((file) => /\.(?:js|html)$/.test(file))
      .map((file) => [base + file.replace('index.html', ''), readFileSync(join(folder, file), 'utf8')]),
  )

async function serve(files) {
  const zipped = new Map(Object.entries(files).map(([path, text]) => [path, gzipSync(text, { level: 9 })]))
  const requests = []
  const server = createServer(async ({ url }, response) => {
    if (url === '/blank')
      return response.writeHead(200, { 'content-type': 'text/html' }).end('<link rel="icon" href="data:,">')
    const body = zipped.get(url)
    if (!body) throw new Error(`The page asked for ${url}, which its build lacks.`)
    requests.push({ url, bytes: body.length })
    await sleep(LATENCY_MS)
    const type = url === '/' ? 'text/html' : 'text/javascript'
    response.writeHead(200, { 'content-type': type, 'content-encoding': 'gzip' }).end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    close: () => server.close().closeAllConnections(),
  }
}

function watchForCard() {
  globalThis.firstCard = new Promise((resolve) =>
    new MutationObserver(() => {
      const card = document.querySelector('article')
      if (card) resolve({ time: performance.now(), label: card.dataset.label })
    }).observe(document, { childList: true, subtree: true }),
  )
}

/** It throws unless the first card that is rendered has `label`. */
async function visit(browser, { name, files, label }) {
  const [site, page] = await Promise.all([serve(files), browser.newPage()])
  try {
    page.on('pageerror', (error) => {
      throw error
    })
    await page.addInitScript(watchForCard)
    // A new page's process takes a while to start, and would compete with the app.
    await page.goto(`${site.url}/blank`)
    await sleep(200)
    await page.goto(site.url, { waitUntil: 'commit' })
    const first = await page.evaluate(() => firstCard)
    if (first.label !== label) throw new Error(`"${name}" first showed the card "${first.label}".`)
    return { time: first.time, requests: site.requests }
  } finally {
    await page.close()
    site.close()
  }
}

export async function withVisitor(use) {
  const browser = await launchChromium()
  return use((page) => visit(browser, page)).finally(() => browser.close())
}

/** Times are against the first of `pages`. */
export async function compareVisits(title, visitor, pages, count) {
  const results = await alternate(pages, count, visitor)
  const times = (page) => results.get(page).map(({ time }) => time)
  printTable(
    `${title}, ${LATENCY_MS} ms on each request, ${count} visits`,
    ['', 'first load, gzip', 'requests', 'first render', 'ratio'],
    pages.map((page) => {
      const [{ requests }] = results.get(page)
      const bytes = requests.reduce((sum, request) => sum + request.bytes, 0)
      const time = `${median(times(page)).toFixed(0)} ms`
      return [
        page.name,
        `${(bytes / 1000).toFixed(1)} kB`,
        requests.length,
        time,
        ratio(times(page), times(pages[0])),
      ]
    }),
  )
}
