import react from '@vitejs/plugin-react'
import vue from '@vitejs/plugin-vue'
import { createServer } from 'vite'
import { expect, it, onTestFinished } from 'vitest'
import overrides from '../../dist/vite.js'
import { copyFixture, writeFiles } from '../support/project.js'
import { runtimeAlias } from '../support/rollup-likes.js'
import { useChromium } from '../support/site.js'
import { forkOf } from './support.js'

const chromium = useChromium()

async function serve(framework, plugin, entry) {
  const root = writeFiles(copyFixture(framework), {
    'index.html': `<link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/src/${entry}"></script>`,
  })
  // Vite goes by this rather than by its mode, and the test runner has set it.
  process.env.NODE_ENV = 'development'
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    cacheDir: `${root}/node_modules/.vite`,
    plugins: [plugin, overrides({ expose: 'src/views/**', framework })],
    resolve: { alias: runtimeAlias },
    server: { host: '127.0.0.1', port: 0 },
  })
  onTestFinished(() => server.close())
  await server.listen()
  const page = await chromium.visit(server.resolvedUrls.local[0])
  const complaints = []
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && complaints.push(message.text()),
  )
  await page.reload()
  await page.waitForFunction(() => globalThis.app)
  return {
    page,
    complaints,
    shows: (id, text) => expect.poll(() => page.textContent(`#${id}`), { timeout: 30_000 }).toContain(text),
    edit: (...edit) => writeFiles(root, forkOf({ root }, ...edit)),
  }
}

it('leaves React Refresh and StrictMode working', async () => {
  const { page, complaints, shows, edit } = await serve('react', react(), 'index.jsx')
  await shows('tabs', 'tabs onetwo')
  await shows('alarm', 'ring at noon UTC')
  await page.click('#counter button')
  await page.fill('#counter input', 'typed')
  edit('src/views/counter.jsx', ['{count} {unit}', '{count} new {unit}'])
  await shows('counter', '1 new mugs')
  expect(await page.inputValue('#counter input')).toBe('typed')
  // The app's own `forwardRef(Label)` gets this with no plugin too.
  expect(complaints.filter((text) => !text.includes('forwardRef render functions'))).toEqual([])
})

it("leaves Vue's hot updates working", async () => {
  const { page, shows, edit } = await serve('vue', vue(), 'index.js')
  await page.click('#panel button')
  edit('src/views/panel.vue', ['>total', '>sum'])
  await shows('panel', 'sum 1')
  edit('src/views/panel.vue', ['total: 0', 'total: 5'])
  await shows('panel', 'sum 5')
})
