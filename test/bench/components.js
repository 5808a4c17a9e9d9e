// What the `framework` option costs: the bundle's size, and rendering 1,000 exposed components in Chromium.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { rspack } from '@rspack/core'
import overrides from '../../dist/rspack.js'
import { launchChromium } from '../support/browser.js'
import { alternate, median, printTable, ratio } from './figures.js'

const ROUNDS = Number(process.argv[2] ?? 31)

const FILES = {
  'package.json': '{ "name": "shop" }',
  'src/views/cards.js': `import { createElement as h, useState } from 'react'
    export function Card({ name, price }) {
      const [count, setCount] = useState(0)
      return h('article', { className: 'card' },
        h('h3', null, name), h('p', { className: 'price' }, price.toFixed(2)), h('small', null, count, ' in the cart'),
        h('button', { type: 'button', onClick: () => setCount(count + 1) }, 'Add'))
    }
    export const Label = ({ name, price }) => h('b', null, name + price)`,
  'src/index.js': `import { createElement as h } from 'react'
    import { flushSync } from 'react-dom'
    import { createRoot } from 'react-dom/client'
    import * as views from './views/cards.js'
    const time = (step) => { const start = performance.now(); step(); return performance.now() - start }
    globalThis.measure = (name) => {
      const container = document.body.appendChild(document.createElement('div'))
      const root = createRoot(container)
      const render = (price) => flushSync(() =>
        root.render(Array.from({ length: 1000 }, (_, key) => h(views[name], { key, name: 'Mug ' + key, price }))))
      const layOut = () => container.offsetHeight
      const mount = time(() => render(1))
      const times = { mount, 'mount and layout': mount + time(layOut), update: time(() => render(2)) }
      root.unmount()
      container.remove()
      return times
    }`,
}

const cache = join(import.meta.dirname, '../../.cache')
mkdirSync(cache, { recursive: true })
const root = mkdtempSync(join(cache, 'bench-'))
for (const [name, text] of Object.entries(FILES)) {
  mkdirSync(dirname(join(root, name)), { recursive: true })
  writeFileSync(join(root, name), text)
}

async function bundle(framework) {
  const path = join(root, framework ?? 'plain')
  const plugins = [overrides({ expose: 'src/views/**', shared: ['react'], framework })]
  const stats = await new Promise((resolve, reject) =>
    rspack({ context: root, mode: 'production', output: { path }, plugins }, (error, result) =>
      error ? reject(error) : resolve(result),
    ),
  )
  if (stats.hasErrors()) throw Error(stats.toString())
  return readFileSync(join(path, 'main.js'), 'utf8')
}

const browser = await launchChromium()
try {
  const bundles = [await bundle(), await bundle('react')]
  const [plainSize, layeredSize] = bundles.map((code) => gzipSync(code, { level: 9 }).length)
  console.log(`The option adds ${layeredSize - plainSize} bytes, gzipped.`)

  const pages = []
  for (const content of bundles) {
    const page = await browser.newPage()
    await page.addScriptTag({ content })
    pages.push(page)
  }
  const rows = []
  for (const [name, title] of [
    ['Card', 'A card of five elements'],
    ['Label', 'One element'],
  ]) {
    const measure = (page) => page.evaluate((view) => globalThis.measure(view), name)
    await alternate(pages, 10, measure)
    const [plain, layered] = (await alternate(pages, ROUNDS, measure)).values()
    for (const step of Object.keys(plain[0])) {
      const [before, after] = [plain, layered].map((rounds) => rounds.map((times) => times[step]))
      rows.push([
        `${title}: ${step}`,
        `${median(before).toFixed(1)} ms`,
        `${median(after).toFixed(1)} ms`,
        ratio(after, before),
      ])
    }
  }
  printTable('1,000 exposed React components', ['', 'without', 'with', 'ratio'], rows)
} finally {
  await browser.close()
  rmSync(root, { recursive: true })
}
