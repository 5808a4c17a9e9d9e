// What the `framework` option costs: rendering 1,000 exposed components in Chromium.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { rspack } from '@rspack/core'
import overrides from '../../dist/rspack.js'
import { launchChromium } from '../support/browser.js'
import { COMPONENT_APPS } from './component-apps.js'
import { alternate, median, printTable, ratio } from './figures.js'

const ROUNDS = Number(process.argv[2] ?? 21)
const FRAMEWORKS = process.argv[3] ? [process.argv[3]] : Object.keys(COMPONENT_APPS)
const VIEWS = { Card: 'A card of five elements', Label: 'One element' }
/** How often a round repeats each step, so that it holds its share of garbage collection. */
const REPEATS = { mount: 5, 'mount and layout': 2, update: 20 }

const cache = join(import.meta.dirname, '../../.cache')
mkdirSync(cache, { recursive: true })
const root = mkdtempSync(join(cache, 'bench-'))

/** Without `live`, there is no plugin. */
async function bundle(library, live) {
  const context = join(root, `${library}-${live}`)
  for (const [name, text] of Object.entries(COMPONENT_APPS[library])) {
    mkdirSync(dirname(join(context, name)), { recursive: true })
    writeFileSync(join(context, name), text)
  }
  const options = { defaults: 2, namespace: 'shop', expose: 'src/views/**', framework: library, live }
  const plugins = live ? [overrides(options)] : []
  const config = { context, mode: 'production', output: { path: context }, plugins }
  const stats = await new Promise((resolve, reject) =>
    rspack(config, (error, result) => (error ? reject(error) : resolve(result))),
  )
  if (stats.hasErrors()) throw Error(stats.toString())
  return readFileSync(join(context, 'main.js'), 'utf8')
}

/** Runs in the page. A mount includes its unmount, and only the step that says so is laid out. */
function repeatStep([view, step, repeats]) {
  const container = document.body.appendChild(document.createElement('div'))
  if (step === 'update') globalThis.standing ??= {}
  for (let turn = 0; turn < repeats; turn++) {
    if (step === 'update') {
      const app = (globalThis.standing[view] ??= openApp(document.createElement('div'), view))
      app.render(turn)
      continue
    }
    const app = openApp(container, view)
    app.render(turn)
    if (step === 'mount and layout') container.getBoundingClientRect()
    app.close()
  }
  container.remove()
}

/** Returns a function that gives a step's milliseconds on the page's thread, which other processes do not add to. */
async function openBundle(browser, content) {
  const page = await browser.newPage()
  await page.addScriptTag({ content })
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable', { timeDomain: 'threadTicks' })
  const now = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ThreadTime').value
  return async (view, step) => {
    const start = await now()
    await page.evaluate(repeatStep, [view, step, REPEATS[step]])
    return (((await now()) - start) * 1000) / REPEATS[step]
  }
}

const browser = await launchChromium()
try {
  for (const library of FRAMEWORKS) {
    const sides = []
    for (const live of [undefined, 'preview', true])
      sides.push(await openBundle(browser, await bundle(library, live)))
    const rows = []
    for (const [view, title] of Object.entries(VIEWS)) {
      for (const step of Object.keys(REPEATS)) {
        await alternate(sides, 3, (time) => time(view, step))
        const [before, ...others] = (await alternate(sides, ROUNDS, (time) => time(view, step))).values()
        const ratios = others.map((times) => ratio(times, before))
        rows.push([`${title}: ${step}`, `${median(before).toFixed(1)} ms`, ...ratios])
      }
    }
    printTable(
      `1,000 exposed components of ${library}, with no override`,
      ['', 'no plugin', "live: 'preview'", 'live: true'],
      rows,
    )
  }
} finally {
  await browser.close()
  rmSync(root, { recursive: true })
}
