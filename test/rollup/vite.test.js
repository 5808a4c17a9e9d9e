// Vite's build and dev server, with its React and Vue plugins, in Chromium.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import react from '@vitejs/plugin-react'
import vue from '@vitejs/plugin-vue'
import { build, createServer } from 'vite'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { moduleId } from '../../dist/index.js'
import overrides from '../../dist/vite.js'
import { readManifest } from '../support/bundlers.js'
import { createProject, writeFiles } from '../support/project.js'
import { runtimeAlias } from '../support/rollup-likes.js'
import { serveFolder, useChromium } from '../support/site.js'

const { visit } = useChromium()
const html = (entry) =>
  `<!doctype html><div id="root"></div><script type="module" src="/src/${entry}"></script>`

const apps = {
  React: {
    plugins: () => [react()],
    card: 'src/views/card',
    edit: 'src/views/card.tsx',
    files: {
      'index.html': html('main.tsx'),
      'src/main.tsx': `import { Suspense, lazy, useState } from 'react'
        import { createRoot } from 'react-dom/client'
        import { overrides } from 'unplugin-overrides/runtime'
        import Card from './views/card'
        const Later = lazy(() => import('./views/later'))
        function App() {
          const [count, setCount] = useState(0)
          return <><button onClick={() => setCount(count + 1)}>{count}</button><Card /><Suspense>{count > 0 && <Later />}</Suspense></>
        }
        const root = createRoot(document.getElementById('root')!)
        overrides.on('change', () => root.render(<App />))
        root.render(<App />)
        globalThis.app = overrides`,
      'src/views/card.tsx': `import { useId } from 'react'
        import { shop } from '../shop'
        import styles from './card.module.css'
        const logo = new URL('./logo.svg', import.meta.url).href
        export default function Card(): unknown {
          return <h1 id={useId()} className={styles.title}>stock {shop}<img src={logo} /></h1>
        }`,
      'src/views/card.module.css': '.title { color: rgb(1, 2, 3) }',
      'src/views/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
      'src/views/later.tsx': 'export default () => <p>later</p>',
      'src/shop.ts': "export const shop: string = 'kiln'",
    },
    folder: (files) => ({
      'src/views/card.tsx': files['src/views/card.tsx'].replace('stock', 'mine'),
      'src/views/later.tsx': 'export default () => <p>my later</p>',
    }),
  },
  Vue: {
    plugins: () => [vue()],
    card: 'src/views/Card.vue',
    edit: 'src/views/Card.vue',
    files: {
      'index.html': html('main.ts'),
      'src/main.ts': `import { createApp, defineAsyncComponent, h, ref } from 'vue'
        import { overrides } from 'unplugin-overrides/runtime'
        import Card from './views/Card.vue'
        const Later = defineAsyncComponent(() => import('./views/Later.vue'))
        const [count, version] = [ref(0), ref(0)]
        overrides.on('change', () => version.value++)
        createApp(() => [h('button', { onClick: () => count.value++ }, count.value), h(Card, { key: version.value }), count.value > 0 && h(Later)]).mount('#root')
        globalThis.app = overrides`,
      'src/views/Card.vue': `<script setup lang="ts">
        import { shop } from '../shop'
        const name: string = shop
        </script>
        <template><h1 class="title">stock {{ name }}</h1></template>
        <style scoped>.title { color: rgb(1, 2, 3) }</style>`,
      'src/views/Later.vue': '<template><p>later</p></template>',
      'src/shop.ts': "export const shop: string = 'kiln'",
    },
    folder: () => ({
      'src/views/Card.vue.js': `import { h } from 'vue'
        import { shop } from '../shop'
        export default { render: () => h('h1', { style: 'color: rgb(1, 2, 3)' }, 'mine ' + shop) }`,
      'src/views/Later.vue.js':
        "import { h } from 'vue'\nexport default { render: () => h('p', 'my later') }",
    }),
  },
}

function configure(root, plugins, mode, options) {
  // Vite goes by this rather than by its mode, and the test runner has set it.
  vi.stubEnv('NODE_ENV', mode)
  onTestFinished(() => vi.unstubAllEnvs())
  return {
    root,
    configFile: false,
    logLevel: 'error',
    cacheDir: join(root, 'node_modules/.vite'),
    resolve: { alias: runtimeAlias },
    plugins: [overrides({ expose: 'src/views/**', ...options }), ...plugins],
    server: { host: '127.0.0.1', port: 0 },
  }
}

async function serve(config) {
  const server = await (await createServer(config)).listen()
  onTestFinished(() => server.close())
  return server.resolvedUrls.local[0]
}

const shows = (page, selector, text) =>
  expect.poll(() => page.textContent(selector), { timeout: 20_000 }).toBe(text)
const colour = (page) => page.$eval('h1', (element) => getComputedStyle(element).color)

describe.each(Object.entries(apps))('with %s', (name, { plugins, files, folder, card, edit }) => {
  const options = { shared: name.toLowerCase() }
  let script, built

  async function swap(page) {
    await shows(page, 'h1', 'stock kiln')
    expect(await colour(page)).toBe('rgb(1, 2, 3)')
    await page.addScriptTag({ content: script })
    await shows(page, 'h1', 'mine kiln')
    await page.click('button')
    await shows(page, 'p', 'my later')
    expect(await colour(page)).toBe('rgb(1, 2, 3)')
    if (name === 'React') await expect.poll(() => page.$eval('img', (image) => image.naturalWidth)).toBe(7)
    await page.evaluate(() => app.restore())
    await shows(page, 'h1', 'stock kiln')
    await shows(page, 'button', '1')
  }

  it('swaps a component of a build, keeping state and styles', async () => {
    const root = createProject(files)
    await build(configure(root, plugins(), 'production', options))
    const manifest = (built = readManifest(join(root, 'dist')))
    expect(manifest.modules[card].id).toBe(moduleId(card, { namespace: 'shop' }))
    const compiled = await compile(folder(files), { manifest })
    expect(compiled.diagnostics).toEqual([])
    ;({ script } = compiled)
    await swap(await visit(await serveFolder(join(root, 'dist'))))
  })

  it("runs the build's script on the dev server, where edits still arrive without a reload", async () => {
    const root = createProject(files)
    const url = await serve(configure(root, plugins(), 'development', options))
    const page = await visit(url)
    const { modules, specifiers } = await (await fetch(`${url}overrides.manifest.json`)).json()
    expect(specifiers[options.shared]).toBe(built.specifiers[options.shared])
    for (const path of [card, 'src/shop', specifiers[options.shared]])
      expect(modules[path].id).toBe(moduleId(path, { namespace: 'shop' }))
    await swap(page)

    writeFiles(root, { [edit]: readFileSync(join(root, edit), 'utf8').replace('stock', 'edited') })
    await shows(page, 'h1', 'edited kiln')
    await shows(page, 'button', '1')
    await page.addScriptTag({ content: script })
    await shows(page, 'h1', 'mine kiln')
  })
})

describe('the dev server', () => {
  const files = {
    'index.html': html('main.js'),
    'src/main.js': "import * as text from './views/text.js'\nglobalThis.app = () => ({ ...text })",
    'src/views/text.js':
      "import { slow } from '../slow.js'\nimport { early } from './peer.js'\nexport const text = slow + early\nexport function word() { return '!' }",
    'src/views/peer.js': "import { word } from './text.js'\nexport const early = word()",
    'src/slow.js': "export const slow = await Promise.resolve('slow')",
  }

  it('runs cycles and top-level await, and loads the page again when an export is added', async () => {
    const root = createProject(files)
    const page = await visit(await serve(configure(root, [], 'development')))
    expect(await page.evaluate(() => app().text)).toBe('slow!')
    writeFiles(root, { 'src/views/text.js': `${files['src/views/text.js']}\nexport const added = 1` })
    await page.waitForFunction(() => globalThis.app?.().added === 1)
    expect(await page.evaluate(() => app().text)).toBe('slow!')
  })

  it('says that a package which it bundles beforehand cannot be exposed', async () => {
    const root = createProject({ ...files, 'src/main.js': "import 'date-fns/addDays'" })
    const url = await serve({
      ...configure(root, [], 'development', { expose: 'date-fns/**' }),
      logLevel: 'silent',
    })
    expect(await (await fetch(`${url}overrides.manifest.json`)).text()).toMatch(
      /date-fns\/addDays.js cannot be exposed.*optimizeDeps.exclude/,
    )
  })
})
