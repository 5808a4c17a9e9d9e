// What a visitor sees of overrides that go wrong, under `defaults: 2`, and what an app does with a framework that we do not know.
import vuePlugin from '@vitejs/plugin-vue'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { launchChromium } from '../support/browser.js'
import { rspack } from '../support/bundlers.js'
import { createProject, repository, writeFiles } from '../support/project.js'
import { vite } from '../support/rollup-likes.js'
import { serveFolder } from '../support/site.js'
import { buildWithJsx, scriptFor } from './support.js'

let browser
beforeAll(async () => {
  browser = await launchChromium()
  return () => browser.close()
})

const ENTRY = `import { loadOverrides, overrides } from 'unplugin-overrides/runtime'
  sessionStorage.loads = Number(sessionStorage.loads ?? 0) + 1
  globalThis.errors = []
  overrides.on('error', (error) => errors.push(error.message))
  loadOverrides(location.search === '?fresh' ? 'tenant.js?' + Math.random() : 'tenant.js', { recover: '#root' }).then(() => import('./app.jsx'))`

const buildApp = (bundler, files, options, alias) =>
  buildWithJsx(bundler, createProject({ 'src/index.jsx': ENTRY, ...files }), {
    options: { defaults: 2, expose: 'src/views/**', ...options },
    alias,
  })

async function visit(build, folder, search = '', head = '') {
  const tags = build.scripts.map(
    (file) =>
      `<script nonce="secret" type="${build.format ? 'module' : 'text/javascript'}" src="${file}"></script>`,
  )
  writeFiles(build.folder, {
    'tenant.js': await scriptFor(build, folder),
    'index.html': `<!doctype html>${head}<body><input id="note"><div id="root"></div>${tags.join('')}`,
  })
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  const warnings = []
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
  await page.goto((await serveFolder(build.folder)) + search)
  const state = () =>
    page
      .evaluate(() => [document.getElementById('root').textContent, Number(sessionStorage.loads), ...errors])
      .catch(() => {})
  return Object.assign(page, {
    warnings,
    /** Its text, how often it has loaded, and its errors. */
    is: (...expected) => expect.poll(state, { timeout: 10_000 }).toEqual(expected),
    async stays(...expected) {
      await page.waitForTimeout(1400)
      expect(await state()).toEqual(expected)
    },
    async apply(late) {
      writeFiles(build.folder, { 'late.js': await scriptFor(build, late, { name: 'late' }) })
      await page.addScriptTag({ url: 'late.js' })
    },
  })
}

const failed = (file) => expect.stringContaining(`${file} failed`)

/** As TypeScript and esbuild write a class with a decorator. */
const clock = (body) => `import { Component } from 'react'
  export let Clock = class extends Component { render() { ${body} } }
  Clock = Object(Clock)`

describe.each([rspack, vite])('React on $name', (bundler) => {
  let build
  beforeAll(async () => {
    build = await buildApp(
      bundler,
      {
        'src/app.jsx': `import { useState } from 'react'; import { createRoot } from 'react-dom/client'
          import styled from '@emotion/styled'
          import { Card } from './views/card.jsx'; import { Clock } from './views/clock.jsx'; import { Other } from './views/other.jsx'; import { price } from './views/price.js'
          const Framed = styled(Card)({})
          function App() { const [isOn, set] = useState(true); globalThis.leave = () => set(false); return <>{price()} {isOn && <Framed />}<Other /><Clock /></> }
          createRoot(document.getElementById('root')).render(<App />)`,
        'src/views/card.jsx': 'export const Card = () => <b>card</b>',
        'src/views/other.jsx': 'export function Other() { return <i id="other" /> }',
        'src/views/clock.jsx': clock('return null'),
        'src/views/price.js': "export const price = () => '$1'",
      },
      { framework: 'react' },
    )
  })
  const card = (body) => ({ 'src/views/card.jsx': `export function Card() { ${body} }` })

  it('puts nothing in the tree around a component that has no override', async () => {
    const page = await visit(build, card("return 'mine'"))
    await page.is('$1 mine', 1)
    const above = await page.$eval('#other', (node) => {
      const fiber = node[Object.keys(node).find((key) => key.startsWith('__reactFiber'))]
      return [String(fiber.return.type).includes('other'), String(fiber.return.return.type).includes('leave')]
    })
    expect(above).toEqual([true, true])
  })

  it.each([
    ['as it renders', "throw Error('no')"],
    ['an error with no stack', "throw new DOMException('no')"],
    ['in a ref callback', "return <p ref={() => { throw Error('no') }} />"],
    [
      "in a form's action",
      "return <form action={() => fetch('missing').then((answer) => answer.json())} ref={(form) => void setTimeout(() => form?.requestSubmit())} />",
    ],
  ])('gives way to the original where an override throws %s', async (_, body) => {
    await (await visit(build, card(body))).is('$1 card', 1, failed('src/views/card.jsx'))
  })

  it('gives way to the original where a decorated class throws', async () => {
    const page = await visit(build, { 'src/views/clock.jsx': clock("throw Error('no')") })
    await page.is('$1 card', 1, failed('src/views/clock.jsx'))
  })

  it('survives a ref callback that throws as it is removed', async () => {
    const page = await visit(build, card('return <u ref={(node) => node.focus()}>mine</u>'))
    await page.is('$1 mine', 1)
    await page.evaluate('leave()')
    await page.is('$1 ', 1, failed('src/views/card.jsx'))
  })

  it('recovers from a helper that throws, with one reload', async () => {
    const page = await visit(build, {
      'src/views/price.js': "export const price = () => { throw Error('no price') }",
    })
    const stock = ['$1 card', 2, expect.stringMatching(/left the page empty.*no price/)]
    await page.is(...stock)
    await page.stays(...stock)
  })
})

describe('`recover`, in an app with no framework', () => {
  let build
  beforeAll(async () => {
    build = await buildApp(rspack, {
      'src/app.jsx': `import { text } from './views/text.js'
        const root = document.getElementById('root')
        globalThis.render = () => { root.textContent = ''; root.textContent = text().toUpperCase() }
        if (location.search === '?idle') setTimeout(() => { throw Error('of the app') })
        else if (location.search === '?broken') null.start()
        else render()`,
      'src/views/text.js': "export const text = () => 'stock'",
    })
  })
  const text = (code) => ({ 'src/views/text.js': `let calls = 0\nexport const text = () => ${code}` })
  const emptied = expect.stringContaining('left the page empty')

  it("reloads where the app's own code fails on an override's value", async () => {
    await (await visit(build, text('undefined'))).is('STOCK', 2, emptied)
  })

  it('reloads only once for a URL that is new on every load', async () => {
    const page = await visit(build, text('undefined'), '?fresh')
    await page.is('STOCK', 2, emptied)
    await page.stays('STOCK', 2, emptied)
  })

  it('leaves a page that is empty for its own reasons', async () => {
    await (await visit(build, text("'mine'"), '?idle')).stays('', 1)
  })

  it('never reloads twice', async () => {
    const page = await visit(build, text("'mine'"), '?broken')
    await page.is('', 2, emptied)
    await page.stays('', 2, emptied)
  })

  it('only reports once the visitor has typed, and goes without the script on their next load', async () => {
    const page = await visit(build, text("(calls++ ? null.word : 'mine')"))
    await page.is('MINE', 1)
    await page.fill('#note', 'my address')
    await page.evaluate('void setTimeout(render)')
    await page.is('', 1, emptied)
    expect(await page.inputValue('#note')).toBe('my address')
    await page.reload()
    await page.is('STOCK', 2, emptied)
  })

  it('does not reload where there is no storage to end a loop', async () => {
    const page = await visit(build, text("(calls++ ? null.word : 'mine')"))
    await page.is('MINE', 1)
    await page.evaluate('Storage.prototype.setItem = () => { throw Error("full") }; void setTimeout(render)')
    await page.is('', 1, emptied)
  })
})

const VUE_APP = {
  'src/app.jsx':
    "import { createApp } from 'vue'; import App from './views/app.js'; createApp(App).mount('#root')",
  'src/views/app.js':
    "import { h } from 'vue'; import Card from './card.js'; export default { render: () => h('p', ['app ', h(Card)]) }",
  'src/views/card.js':
    "import { h } from 'vue'; export default { name: 'Card', beforeRouteLeave() { return this.$el.tagName }, render: () => h('b', 'card') }",
}
const inVue = (name, options) => ({
  [`src/views/${name}.js`]: `import { h } from 'vue'; export default { ${options} }`,
})

describe.each([
  ['3.5', {}],
  ['3.6', { vue: `${repository}/node_modules/next-vue` }],
])('Vue %s', (_, alias) => {
  let build, live
  beforeAll(async () => {
    build = await buildApp(vite, VUE_APP, { framework: 'vue' }, alias)
    live = await buildApp(vite, VUE_APP, { framework: 'vue', live: true }, alias)
  })

  it.each([
    ['card', 'render() { throw Error("no") }'],
    ['card', 'setup() { throw Error("no") }'],
    ['card', 'mounted() { throw Error("no") }, render: () => h("b", "mine")'],
    ['app', 'render() { throw Error("no") }'],
    ['app', 'setup() { throw Error("no") }'],
  ])('gives way to the original %s for `%s`', async (name, options) => {
    await (await visit(build, inVue(name, options))).is('app card', 1, failed(`src/views/${name}.js`))
  })

  it("gives a wrapper its original's name and route guards, which run on the original's instance", async () => {
    const wrapper =
      "import { h } from 'vue'; import Stock from './card.js'; export default { render: () => h('i', h(Stock)) }"
    const page = await visit(build, { 'src/views/card.js': wrapper })
    await page.is('app card', 1)
    const seen = await page.$eval('#root', ({ _vnode }) => {
      const { type, component } = _vnode.component.subTree.children[1]
      return [type.name, type.beforeRouteLeave.call(component.proxy), component.subTree.type]
    })
    expect(seen).toEqual(['Card', 'B', 'i'])
  })

  it('swaps a component, and the root, in a running page', async () => {
    const page = await visit(live, {})
    await page.is('app card', 1)
    await page.apply(inVue('card', 'render() { return h("b", this.$parent === this.$root && "mine") }'))
    await page.is('app mine', 1)
    await page.apply(inVue('app', 'render: () => h("p", "all new")'))
    await page.is('all new', 1)
    expect(page.warnings).toEqual([])
  })
})

it('keeps the state of a Vue app whose root shows a label that changes late', async () => {
  const root = createProject({
    'src/index.jsx': ENTRY,
    'src/app.jsx':
      "import { createApp } from 'vue'; import App from './views/app.vue'; createApp(App).mount('#root')",
    'src/views/app.vue': `<script setup>
      import { ref } from 'vue'
      import labels from './labels.json'
      const count = ref(0)
      </script><template><button @click="count++">{{ labels.title }} {{ count }}</button></template>`,
    'src/views/labels.json': '{ "title": "shop" }',
  })
  const options = { defaults: 2, expose: 'src/views/**', framework: 'vue', live: true }
  const page = await visit(await buildWithJsx(vite, root, { options, plugins: [vuePlugin()] }), {})
  await page.click('button')
  await page.apply({ 'src/views/labels.json': '{ "title": "mine" }' })
  await page.is('mine 1', 1)
})

it("gives the scripts that it adds the app's `__webpack_nonce__`", async () => {
  const build = await buildApp(rspack, {
    'src/index.jsx': `__webpack_nonce__ = 'secret'\n${ENTRY}`,
    'src/app.jsx':
      "import { text } from './views/text.js'; document.getElementById('root').textContent = text",
    'src/views/text.js': "export const text = 'stock'",
  })
  const policy = `<meta http-equiv="Content-Security-Policy" content="script-src 'nonce-secret'">`
  const page = await visit(build, { 'src/views/text.js': "export const text = 'mine'" }, '', policy)
  await page.is('mine', 1)
})

it('runs Preact with no layer, says so, and applies an override that comes first', async () => {
  const compat = `${repository}/node_modules/preact/compat`
  const build = await buildApp(
    vite,
    {
      'src/app.jsx':
        "import { render } from 'react'; import { Card } from './views/card.jsx'; render(<Card />, document.getElementById('root'))",
      'src/views/card.jsx':
        "import { Component } from 'react'; export class Card extends Component { render() { return <b>card</b> } }",
    },
    { framework: 'react', live: true },
    { 'react/jsx-runtime': `${repository}/node_modules/preact/jsx-runtime`, react: compat },
  )
  const page = await visit(build, { 'src/views/card.jsx': 'export const Card = () => <b>mine</b>' })
  await page.is('mine', 1)
  expect(page.warnings).toEqual([expect.stringContaining('does not know this React')])
})

it('says so where a late override meets a custom element, or starts components afresh', async () => {
  const build = await buildApp(
    rspack,
    {
      'src/app.jsx': `import { createRoot } from 'react-dom/client'; import { App } from './views/app.jsx'; import './views/badge.js'
        createRoot(document.getElementById('root')).render(<App />)`,
      'src/views/app.jsx': `import Page from './page.jsx'; import labels from './labels.json'
        const parts = { Frame: (props) => <p {...props} /> }
        export const App = () => <parts.Frame>{labels.title} <Page /></parts.Frame>`,
      'src/views/page.jsx': 'export default function Page() { return <b>page</b> }',
      'src/views/labels.json': '{ "title": "shop" }',
      'src/views/badge.js': "customElements.define('x-badge', class extends HTMLElement {})\nexport {}",
    },
    { framework: 'react', live: true },
  )
  const page = await visit(build, {})
  await page.is('shop page', 1)
  await page.apply({
    'src/views/badge.js': "customElements.define('x-badge', class extends HTMLElement {})\nexport {}",
  })
  const refusal = expect.stringContaining('<x-badge> is already defined')
  await page.is('shop page', 1, refusal)
  await page.apply({ 'src/views/labels.json': '{ "title": "mine" }' })
  await page.is('mine page', 1, refusal)
  await expect.poll(() => page.warnings).toEqual([expect.stringMatching(/labels\.json.*started afresh/)])
})
