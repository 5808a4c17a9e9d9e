import { createContext, runInContext } from 'node:vm'
import vuePlugin from '@vitejs/plugin-vue'
import { beforeAll, describe, expect, it } from 'vitest'
import { VueLoaderPlugin } from 'vue-loader'
import { rspack } from '../support/bundlers.js'
import { copyFixture, writeFiles } from '../support/project.js'
import { vite } from '../support/rollup-likes.js'
import { serveFolder, useChromium } from '../support/site.js'
import { buildReactApp } from './react-suite.js'
import { compileVue, forkOf, scriptFor, withChecks } from './support.js'

const chromium = useChromium()

const buildReact = (bundler, settings) => async () => {
  const build = await buildReactApp(bundler, {
    fixture: 'server-rendered',
    entry: './src/react.jsx',
    ...settings,
  })
  return { client: build, server: build }
}

async function buildVue() {
  const root = copyFixture('server-rendered')
  const build = (entry, settings) =>
    vite.build(root, {
      entry,
      options: { expose: 'src/views/**', framework: 'vue' },
      plugins: [vuePlugin()],
      format: 'iife',
      vite: settings,
    })
  return {
    client: await build('./src/vue-client.js'),
    server: await build('./src/vue-server.js', {
      build: { ssr: true },
      ssr: { noExternal: true, target: 'webworker' },
    }),
  }
}

async function buildVueOnRspack() {
  const root = copyFixture('server-rendered')
  const build = (entry, isServerBuild) =>
    rspack.build(root, {
      entry,
      options: { expose: 'src/views/**', framework: 'vue' },
      config: {
        target: isServerBuild ? 'webworker' : 'web',
        output: { globalObject: 'globalThis' },
        plugins: [new VueLoaderPlugin()],
        module: { rules: [{ test: /\.vue$/, loader: 'vue-loader', options: { isServerBuild } }] },
      },
    })
  return {
    client: await build('./src/vue-client.js', false),
    server: await build('./src/vue-server.js', true),
  }
}

const REACT = {
  file: 'src/views/card.jsx',
  edits: [
    ['stock', 'acme'],
    ['"card"', '"card acme" style={{ order: 2 }}'],
  ],
  wrapper: `import Card from './card.jsx'; export default (props) => <u className="acme"><Card {...props} /></u>`,
  throwing: 'export default (props) => props.no.such',
}
const VUE = {
  file: 'src/views/card.vue',
  edits: [
    ['stock', 'acme'],
    ['"card"', '"card acme" style="order: 2"'],
  ],
  wrapper: `<script setup>import Card from './card.vue'</script><template><u class="acme"><Card><slot /></Card></u></template>`,
  throwing:
    '<script setup>const props = defineProps({})</script><template><p>{{ props.no.such }}</p></template>',
}

/** One realm with no `document`, in which a script may have run first. */
async function renderOnServer(build, script = '') {
  const realm = createContext({
    MessageChannel: class {
      port1 = {}
    },
    TextEncoder,
    TextDecoder,
    console,
    performance,
    queueMicrotask,
    setTimeout,
    setImmediate,
  })
  runInContext(`var self = globalThis; ${script}`, realm)
  runInContext(build.read(build.scripts[0]), realm)
  return { html: await realm.app.renderToString(), errors: realm.app.errors }
}

describe.each([
  ['React 19 on Vite', REACT, buildReact(vite, { format: 'iife' })],
  ['React 18 on Rspack', REACT, buildReact(rspack, { isOldest: true })],
  ['Vue on Vite', VUE, buildVue],
  ['Vue on Rspack', VUE, buildVueOnRspack],
])('a page that was rendered on a server, with %s', (_, { file, edits, wrapper, throwing }, makeBuilds) => {
  let client, server
  beforeAll(async () => {
    ;({ client, server } = await makeBuilds())
  })
  const compile = (files) => scriptFor(client, files, { transform: compileVue })

  /** The part below the card is in a Suspense boundary, and hydrates when `app.release` is called. */
  async function open(script, when, { isRendered } = {}) {
    const { html } = await renderOnServer(server, isRendered ? script : '')
    const tag = (at) =>
      when === at ? `<script src="acme.js" ${isRendered ? 'data-rendered' : ''}></script>` : ''
    writeFiles(client.folder, {
      'acme.js': script,
      'index.html': `<!doctype html><link rel="icon" href="data:,"><body><div id="root">${html}</div>
        <script>served = [...root.querySelectorAll('*')]; servedIds = served.map(({ id }) => id).join()</script>
        ${tag('before the bundle')}<script src="${client.scripts[0]}"></script>${tag('before hydration')}`,
    })
    const page = withChecks(await chromium.visit(await serveFolder(client.folder)))
    const logged = []
    page.on('console', (message) => logged.push(message.text()))
    await page.evaluate(() => {
      globalThis.changes = []
      const options = { subtree: true, childList: true, characterData: true, attributeOldValue: true }
      const isChange = ({ target, attributeName: name, oldValue }) =>
        !name || target.getAttribute(name) !== oldValue
      new MutationObserver((records) => changes.push(...records.filter(isChange))).observe(root, options)
      app.hydrate()
    })
    await page.errors()
    if (when === 'while a boundary waits') await page.addScriptTag({ url: 'acme.js' })
    await page.errors()
    expect(await page.evaluate(() => root.textContent)).not.toContain('waiting')
    await page.evaluate(() => app.release())
    await page.waitForFunction(() => app.isHydrated)
    if (when === 'after hydration') await page.addScriptTag({ url: 'acme.js' })
    return Object.assign(page, { logged })
  }

  const isAsServed = (page) =>
    page.evaluate(() => changes.length === 0 && app.ids.every((id) => servedIds.split(',').includes(id)))

  it('hydrates with no change, and with the same `useId`, while there is no override', async () => {
    const page = await open('')
    expect([await page.errors(), page.logged, await isAsServed(page)]).toEqual([[], [], true])
  })

  it.each(['before the bundle', 'before hydration', 'while a boundary waits', 'after hydration'])(
    'shows the text, class and style of a fork that comes %s',
    async (when) => {
      const page = await open(await compile(forkOf(client, file, ...edits)), when)
      await page.shows('root', 'acme 0 lazy acme 0')
      const styles = await page.$$eval('.card.acme', (cards) => cards.map(({ style }) => style.order))
      await page.click('button')
      await page.shows('root', 'acme 1 lazy acme 0')
      expect([styles, await page.errors(), page.logged]).toEqual([['2', '2'], [], []])
    },
  )

  it('shows a wrapper', async () => {
    const page = await open(await compile({ [file]: wrapper }), 'before the bundle')
    await expect.poll(() => page.locator('u.acme > .card').count()).toBe(2)
    expect([await page.errors(), page.logged]).toEqual([[], []])
  })

  it('keeps the original for an override that throws', async () => {
    const page = await open(await compile({ [file]: throwing }), 'before the bundle')
    await expect.poll(page.errors).toEqual([expect.stringContaining('such')])
    await page.shows('root', 'stock 0 lazy stock 0')
  })

  it.each([
    ['fork', () => forkOf(client, file, ...edits), 'acme 1 lazy acme 0'],
    ['wrapper', () => ({ [file]: wrapper }), 'stock 1 lazy stock 0'],
  ])('hydrates with no change if the server rendered the %s', async (_kind, files, text) => {
    const page = await open(await compile(files()), 'before the bundle', { isRendered: true })
    expect([await page.errors(), page.logged, await isAsServed(page)]).toEqual([[], [], true])
    expect(await page.locator('.acme').count()).toBe(2)
    await page.click('button')
    await page.shows('root', text)
  })

  it('renders the original on the server for an override that throws', async () => {
    const { html, errors } = await renderOnServer(server, await compile({ [file]: throwing }))
    expect([html.match(/stock/g), errors]).toEqual([['stock', 'stock'], [expect.stringContaining('such')]])
  })

  it('says so when what is no component changes before hydration', async () => {
    const page = await open(
      await compile({ 'src/views/tone.js': "export const tone = () => 'loud'" }),
      'before the bundle',
    )
    await expect
      .poll(() => page.logged.join(), { timeout: 10_000 })
      .toMatch(/server rendered it without them. What "src\/views\/tone" changes/)
  })
})
