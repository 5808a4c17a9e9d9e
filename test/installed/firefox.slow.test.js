// The runtime's main cases in Firefox, under a strict CSP. The page runs them all, each in a frame, and posts what it saw.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { rspack } from '../support/bundlers.js'
import { createProject, scratchFolder, writeFiles } from '../support/project.js'
import { rolldown, rollup } from '../support/rollup-likes.js'
import { script } from '../toolchains/small-app.js'
import { BLACK, BLUE, FONTS, RED, buildWidget, tenant } from '../widgets/widget.js'
import { firefox, runInFirefox } from './firefox.js'

const SHOP = {
  'src/index.js': `import { createElement } from 'react'
    import { flushSync } from 'react-dom'
    import { createRoot } from 'react-dom/client'
    import { loadOverrides, overrides } from 'unplugin-overrides/runtime'
    import Card from './views/card.js'
    import { total } from './views/total.js'
    const errors = []
    overrides.on('error', (error) => errors.push(error.message))
    const root = document.body.appendChild(document.createElement('div'))
    flushSync(() => createRoot(root).render(createElement(Card)))
    const lazy = async () => (await import('./views/lazy.js')).text
    globalThis.app = { overrides, loadOverrides, errors, root, lazy, total: () => total }`,
  'src/views/card.js': `import { createElement, useState } from 'react'
    export default function Card() {
      const [count, setCount] = useState(0)
      return createElement('button', { onClick: () => setCount(count + 1) }, 'stock ' + count)
    }`,
  'src/views/total.js': "import { price } from './price.js'\nexport const total = price * 2",
  'src/views/price.js': 'export const price = 5',
  'src/views/lazy.js': "export const text = 'stock'",
}

const SHOP_FOLDERS = {
  acme: {
    'src/views/price.js': "import { price as stock } from './price.js'\nexport const price = stock + 1",
    'src/views/lazy.js': "export const text = 'acme'",
    'theme.css': `button { color: ${RED} }`,
  },
  card: { 'src/views/card.js': SHOP['src/views/card.js'].replace('stock', 'acme') },
  'broken-card': { 'src/views/card.js': "export default function Card() { throw Error('Broken card') }" },
  broken: {
    'src/views/price.js': "export const price = 9\nthrow Error('Broken')",
    'theme.css': `button { color: ${RED} }`,
  },
}
const WIDGET_FOLDERS = {
  acme: tenant('acme', RED),
  beta: tenant('beta', BLUE),
  fonts: { 'theme.css': FONTS },
}

/** Each `see` runs in the page from its text. `early` is a script that comes before the bundle. */
const SHOP_CASES = {
  'applies an early script, to a lazy chunk too': {
    early: 'acme',
    see: async ({ app }, { colour }) => [app.total(), await app.lazy(), colour(app.root.firstChild)],
    expected: [12, 'acme', RED],
  },
  'applies a late script, runs importers again, and restores': {
    async see({ app }, { load }) {
      const seen = [app.total(), await app.lazy(), await load(app, 'acme'), app.total(), await app.lazy()]
      await app.overrides.restore()
      return [...seen, app.total(), await app.lazy()]
    },
    expected: [10, 'stock', true, 12, 'acme', 10, 'stock'],
  },
  'undoes a script that throws': {
    see: async ({ app }, { load, colour }) => [
      await load(app, 'broken'),
      app.total(),
      colour(app.root.firstChild),
      app.errors,
    ],
    expected: [false, 10, BLACK, [expect.stringContaining('Broken')]],
  },
  'reports a script that is missing': {
    see: async ({ app }, { load }) => [await load(app, 'missing'), app.errors],
    expected: [false, [expect.stringContaining('did not load')]],
  },
  "keeps a component's state": {
    async see({ app }, { load, until }) {
      app.root.firstChild.click()
      await until(() => app.root.textContent === 'stock 1')
      await load(app, 'card')
      await until(() => app.root.textContent.startsWith('acme'))
      return app.root.textContent
    },
    expected: 'acme 1',
  },
  'shows the original of a component that throws': {
    async see({ app }, { load, until }) {
      await load(app, 'broken-card')
      await until(() => app.errors.length > 0 && app.root.textContent)
      return [app.root.textContent, app.errors]
    },
    expected: ['stock 0', [expect.stringContaining('Broken card')]],
  },
}

const WIDGET_CASES = {
  'styles the shadow root of each copy for its own tenant': {
    bundles: 2,
    async see({ copies, document }, { load, colour }) {
      await Promise.all([load(copies[0], 'acme'), load(copies[1], 'beta')])
      return [...copies.map(({ view }) => view.shows()), colour(document.querySelector('.card'))]
    },
    expected: [`acme ${RED}`, `beta ${BLUE}`, BLACK],
  },
  'gives a shadow root its fonts, registered properties and :root': {
    early: 'fonts',
    see: ({ copies, document }) => [
      ...['color', 'margin-left'].map(copies[0].view.style),
      [...document.fonts].map(({ family }) => family.replaceAll('"', '')).sort(),
    ],
    expected: [RED, '7px', ['Brand', 'Inner']],
  },
}

/** Runs in the page. */
async function runAll(cases) {
  const tools = {
    load: async (app, name) => (await app.loadOverrides(`${name}.js`, { timeout: 30_000 })).ok,
    colour: (element) => element.ownerDocument.defaultView.getComputedStyle(element).color,
    async until(test) {
      for (let tries = 0; tries < 500 && !test(); tries++) await new Promise((wake) => setTimeout(wake, 20))
    },
  }
  const seen = {}
  for (const [src, see] of cases) {
    const frame = Object.assign(document.createElement('iframe'), { src })
    await new Promise((resolve) => document.body.append(Object.assign(frame, { onload: resolve })))
    seen[src] = await (async () => see(frame.contentWindow, tools))().catch(String)
    frame.remove()
  }
  await fetch('/', { method: 'POST', body: JSON.stringify(seen) })
}

const buildShop = (bundler) =>
  bundler.build(createProject(SHOP), {
    options: { expose: 'src/views/**', framework: 'react', sources: true },
  })

const APPS = [
  { name: 'Rspack', build: () => buildShop(rspack), folders: SHOP_FOLDERS, cases: SHOP_CASES },
  { name: 'Rolldown', build: () => buildShop(rolldown), folders: SHOP_FOLDERS, cases: SHOP_CASES },
  { name: 'widget', build: () => buildWidget(rollup), folders: WIDGET_FOLDERS, cases: WIDGET_CASES },
]

describe.runIf(firefox || process.env.CI)('in Firefox', () => {
  let seen
  beforeAll(async () => {
    const site = scratchFolder()
    const pages = []
    for (const app of APPS) {
      const build = await app.build()
      const folder = join(site, app.name)
      cpSync(build.folder, folder, { recursive: true })
      for (const [name, files] of Object.entries(app.folders))
        writeFiles(folder, { [`${name}.js`]: await script(build, files) })
      const bundle = `<script src="main.js" ${build.format === 'es' ? 'type="module"' : ''}></script>`
      Object.values(app.cases).forEach(({ early, bundles = 1, see }, index) => {
        const tags = (early ? `<script src="${early}.js"></script>` : '') + bundle.repeat(bundles)
        writeFiles(folder, { [`${index}.html`]: `<!doctype html><body><p class="card"></p>${tags}` })
        const code = String(see).startsWith('async see') ? `({ ${see} }).see` : see
        pages.push(`['${app.name}/${index}.html', ${code}]`)
      })
    }
    writeFiles(site, {
      'index.html': '<!doctype html><body><script src="run.js"></script>',
      'run.js': `(${runAll})([${pages}])`,
    })
    seen = await runInFirefox(site, { 'content-security-policy': "default-src 'self'" })
  })

  describe.each(APPS)('the $name build', ({ name, cases }) => {
    Object.entries(cases).forEach(([title, { expected }], index) =>
      it(title, () => expect(seen[`${name}/${index}.html`]).toEqual(expected)),
    )
  })
})
