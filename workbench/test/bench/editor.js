// The time from a keystroke to the changed page, against a warm webpack production rebuild of the same shop.
// Rounds alternate between the served editor, the extension and webpack. It fails above a tenth.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { webpackTools } from '../../../playground/build/bundlers.ts'
import { readCustomers } from '../../../playground/build/customers.ts'
import { storefront } from '../../../playground/build/storefront.ts'
import { configure } from '../../../playground/build/webpack-like.ts'
import { DEBOUNCE_MS } from '../../src/editor/state/debounce.ts'
import { editorIn } from '../editor/support/editor-page.js'
import { launchWithExtension, writeExtension } from '../editor/support/extension.js'
import { setStage } from '../editor/support/stage.js'

const ROUNDS = 7
const KEYS_PER_ROUND = 5
const TARGET = 0.1
const CARD = 'src/views/card.tsx'

/** Gives a function that types one letter into the card's heading, and says how long the page took to show it. */
async function typist(editor, frame, card) {
  const { page } = editor
  await editor.open('card.tsx')
  await editor.write(`${card.replace('</h3>', '{NOTE}</h3>').trimEnd()}\nconst NOTE = 'x'`)
  await page.keyboard.press('ArrowLeft')
  await frame.getByText('glazex').first().waitFor()
  await page.evaluate(() =>
    addEventListener('keydown', () => (globalThis.typed = performance.timeOrigin + performance.now()), true),
  )
  let note = 'x'
  return async () => {
    note += 'x'
    await frame.evaluate((wanted) => {
      globalThis.changed = new Promise((resolve) =>
        new MutationObserver((_, observer) => {
          if (!document.querySelector('article h3')?.textContent.endsWith(wanted)) return
          observer.disconnect()
          resolve(performance.timeOrigin + performance.now())
        }).observe(document.body, { subtree: true, childList: true, characterData: true }),
      )
    }, note)
    await page.keyboard.press('x')
    const changed = await frame.evaluate(() => globalThis.changed)
    return changed - (await page.evaluate(() => globalThis.typed)) - DEBOUNCE_MS
  }
}

/** Watch mode with the memory cache, which is webpack's quickest rebuild. Its own debounce is left out too. */
async function rebuilder(root) {
  cpSync(storefront.context, root, { recursive: true })
  const app = { ...storefront, context: root, alias: { ...storefront.alias, '@': join(root, 'src') } }
  const tools = await webpackTools()
  const compiler = tools.createCompiler({
    ...configure(tools, app, join(root, 'dist')),
    cache: { type: 'memory' },
  })
  let waiting
  const next = (text) => new Promise((resolve, reject) => (waiting = { text, resolve, reject }))
  const watching = compiler.watch({}, (error, stats) => {
    if (error || stats.hasErrors()) waiting.reject(error ?? new Error(stats.toString('errors-only')))
    else if (readFileSync(join(root, 'dist/main.js'), 'utf8').includes(waiting.text))
      waiting.resolve(stats.endTime - stats.startTime)
  })
  await next('')
  const card = readFileSync(join(root, CARD), 'utf8')
  let edits = 0
  return {
    version: tools.version,
    close: () => new Promise((resolve) => watching.close(resolve)),
    rebuild() {
      const built = next(`edit-${++edits}`)
      writeFileSync(join(root, CARD), card.replace('</h3>', `edit-${edits}</h3>`))
      return built
    },
  }
}

async function openEditors(stage, chrome) {
  const { files } = (await readCustomers()).find(({ id }) => id === 'fjord-living')
  await Promise.all(['served', 'extension'].map((tenant) => stage.addTenant(tenant, files)))

  const served = editorIn(await chrome.context.newPage())
  await served.page.goto(`${stage.url}/editor/#token=${stage.token}`)
  await served.chooseTenant('served')
  await served.pageIs('Showing the draft')

  const tab = await chrome.context.newPage()
  await tab.goto(`${stage.site.url}/extension`)
  await chrome.allowUserScripts()
  await chrome.consentTo(stage.site.url)
  const extension = editorIn(await chrome.openEditor(tab))
  await extension.button(/^Allow 127/).click()
  await extension.signIn(stage.token, stage.url)
  await extension.chooseTenant('extension')
  await extension.pageIs('Showing the draft')

  return {
    'served editor': await typist(served, served.page.frames()[1], files[CARD]),
    extension: await typist(extension, tab, files[CARD]),
  }
}

const quantile = (times, share) => times.toSorted((a, b) => a - b)[Math.round((times.length - 1) * share)]

const cache = join(import.meta.dirname, '../../../.cache')
mkdirSync(cache, { recursive: true })
const folder = mkdtempSync(join(cache, 'bench-'))
const cleanups = [() => rmSync(folder, { recursive: true, force: true })]
try {
  const stage = await setStage(folder)
  cleanups.unshift(stage.close)
  const webpack = await rebuilder(join(folder, 'webpack'))
  cleanups.unshift(webpack.close)
  await writeExtension(join(folder, 'extension'))
  const chrome = await launchWithExtension(join(folder, 'extension'), {
    viewport: { width: 1440, height: 900 },
  })
  cleanups.unshift(() => chrome.context.close())

  const baseline = `webpack ${webpack.version}`
  const steps = { ...(await openEditors(stage, chrome)), [baseline]: webpack.rebuild }
  const times = Object.fromEntries(Object.keys(steps).map((name) => [name, []]))
  // Round 0 warms everything up.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const name of round % 2 ? Object.keys(steps) : Object.keys(steps).reverse()) {
      for (let count = name === baseline ? 1 : KEYS_PER_ROUND; count > 0; count--) {
        const time = await steps[name]()
        if (round) times[name].push(time)
      }
      // The type checker follows an edit by half a second, and must not run into the next one's turn.
      await pause(1200)
    }
  }

  console.log(
    `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, Chromium ${chrome.context.browser().version()}`,
  )
  const rows = Object.entries(times).map(([name, list]) => {
    const [min, median, max] = [0, 0.5, 1].map((share) => Number(quantile(list, share).toFixed(1)))
    const ratio = quantile(list, 0.5) / quantile(times[baseline], 0.5)
    if (name !== baseline && ratio > TARGET) process.exitCode = 1
    return [
      name,
      {
        samples: list.length,
        'min ms': min,
        'median ms': median,
        'max ms': max,
        ratio: Number(ratio.toFixed(3)),
      },
    ]
  })
  console.table(Object.fromEntries(rows))
  console.log(
    `The editors' times are without their ${DEBOUNCE_MS} ms debounce. The target is a ratio of ${TARGET} or less.`,
  )
} finally {
  for (const cleanup of cleanups) await cleanup()
}
