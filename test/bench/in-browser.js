// What the runtime costs a page, in Chromium.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join, relative } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import sirv from 'sirv'
import { launchChromium } from '../support/browser.js'
import { generatedApp, realApp } from './apps.js'
import { buildOnce } from './builds.js'
import { alternate, median, printTable, ratio } from './figures.js'
import { writeApp } from './write-app.js'

const OPTIONS = { expose: 'src/views/**' }

const CALLS = `import { step as exposed } from './views/view0.js'
  import { step as ordinary } from './ordinary.js'
  // A second, lazy importer keeps the ordinary module from being concatenated.
  globalThis.later = () => import('./other.js')
  globalThis.loops = {
    exposed(count) { let value = 1; for (let n = 0; n < count; n++) value = exposed(value, n); return value },
    ordinary(count) { let value = 1; for (let n = 0; n < count; n++) value = ordinary(value, n); return value },
  }`

function callApp(root) {
  const step = 'export function step(value, n) { return (value * 31 + n) | 0 }'
  return writeApp(root, {
    'src/index.js': CALLS,
    'src/views/view0.js': step,
    'src/ordinary.js': step,
    'src/other.js': "export * from './ordinary.js'",
  })
}

export async function browserCosts({ scratch, target, rounds }) {
  // Isolation gives `performance.now()` its finest steps.
  const setHeaders = (response) =>
    response
      .setHeader('Cross-Origin-Opener-Policy', 'same-origin')
      .setHeader('Cross-Origin-Embedder-Policy', 'require-corp')
  const server = createServer(sirv(scratch, { dev: true, setHeaders }))
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const origin = `http://127.0.0.1:${server.address().port}`
  writeFileSync(join(scratch, 'blank.html'), '<!doctype html>')
  const browser = await launchChromium()
  const build = (plugin, app, ...more) =>
    buildOnce(scratch, {
      target,
      plugin,
      entry: 'src/index.js',
      sourceMaps: false,
      root: app(mkdtempSync(join(scratch, 'app-')), ...more),
    }).folder

  /** Runs `use` on a page with nothing cached. `startUp` covers fetching, compiling and the first render. */
  async function withPage(folder, use) {
    writeFileSync(
      join(folder, 'index.html'),
      '<!doctype html><body><script>start = performance.now()</script><script type="module" src="main.js"></script><script type="module">globalThis.startUp = performance.now() - start</script>',
    )
    const page = await browser.newPage()
    page.on('pageerror', (error) => {
      throw error
    })
    // A new page's process takes a while to start, and would compete with the app.
    await page.goto(`${origin}/blank.html`)
    await sleep(300)
    await page.goto(`${origin}/${relative(scratch, folder)}/`)
    return use(page).finally(() => page.close())
  }
  const viewId = (folder) =>
    JSON.parse(readFileSync(join(folder, 'overrides.manifest.json'), 'utf8')).modules['src/views/view0'].id
  const swap = (page, folder, count) =>
    page.evaluate(
      async ([id, times]) => {
        const start = performance.now()
        for (let n = 0; n < times; n++) {
          const result = await __overrides__.runtimes[0].override({
            [id]: (module, exports) => void (exports.default = () => n),
          })
          if (!result.ok) throw result.error
        }
        return ((performance.now() - start) * 1000) / times
      },
      [viewId(folder), count],
    )

  try {
    const rows = []
    const real = [build(undefined, realApp), build(OPTIONS, realApp)]
    const starts = await alternate(real, rounds * 8, (folder) =>
      withPage(folder, (page) => page.evaluate(() => startUp)),
    )
    rows.push([
      'start-up, against no plugin',
      `${median(starts.get(real[0])).toFixed(0)} ms`,
      ratio(starts.get(real[1]), starts.get(real[0])),
    ])

    const calls = await withPage(build(OPTIONS, callApp), (page) =>
      alternate(['ordinary', 'exposed'], rounds * 4, (name) =>
        page.evaluate((loop) => {
          const start = performance.now()
          loops[loop](2e7)
          return (performance.now() - start) / 20
        }, name),
      ),
    )
    rows.push([
      'a call, against an ordinary module',
      `${median(calls.get('ordinary')).toFixed(2)} ns`,
      ratio(calls.get('exposed'), calls.get('ordinary')),
    ])

    const sized = [build(OPTIONS, generatedApp, 1000), build(OPTIONS, generatedApp, 10_000)]
    const swaps = await alternate(sized, rounds * 2, (folder) =>
      withPage(folder, (page) => swap(page, folder, 5000)),
    )
    rows.push([
      'a swap at 10,000 modules, against 1,000',
      `${median(swaps.get(sized[0])).toFixed(1)} µs`,
      ratio(swaps.get(sized[1]), swaps.get(sized[0])),
    ])

    const [before, after] = await withPage(real[1], async (page) => {
      const session = await page.context().newCDPSession(page)
      const heapAfter = async (count) => {
        await swap(page, real[1], count)
        await session.send('HeapProfiler.collectGarbage')
        return (await session.send('Runtime.getHeapUsage')).usedSize
      }
      return [await heapAfter(5000), await heapAfter(10_000)]
    })
    rows.push(['heap after 10,000 more swaps', `${(before / 1e6).toFixed(2)} MB`, ratio([after], [before])])
    printTable(`${target}, in Chromium`, ['', 'baseline', 'ratio'], rows)
  } finally {
    await browser.close()
    server.close()
  }
}
