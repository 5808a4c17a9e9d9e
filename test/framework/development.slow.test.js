import react from '@vitejs/plugin-react'
import vue from '@vitejs/plugin-vue'
import { createServer } from 'vite'
import { expect, it, onTestFinished } from 'vitest'
import overrides from '../../dist/vite.js'
import { copyFixture, repository, writeFiles } from '../support/project.js'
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
    resolve: { alias: { 'unplugin-overrides/runtime': `${repository}/dist/runtime.js` } },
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

it('keeps state through a hot update as React Refresh does, and gives React no cause to warn', async () => {
  const { page, complaints, shows, edit } = await serve('react', react(), 'index.jsx')
  await shows('tabs', 'tabs onetwo')
  await shows('alarm', 'ring at noon UTC')
  await page.click('#panel button')
  await page.click('#counter button')
  await page.fill('#counter input', 'typed')
  edit('src/views/counter.jsx', ["'mugs'", "'jugs'"])
  await shows('counter', '1 jugs')
  expect(await page.inputValue('#counter input')).toBe('typed')
  edit('src/views/counter.jsx', ['const step', 'useMemo(() => 0, []); const step'])
  await shows('counter', '0 jugs')
  await shows('panel', 'total 1')
  await page.evaluate(() => app.store.sell())
  await shows('observed', ', 2 left, 8 sold')

  await page.evaluate(async () => {
    const { modules } = await (await fetch('/overrides.manifest.json')).json()
    class Late extends app.React.Component {
      render = () => 'late'
    }
    app.overrides.override({ [modules['src/views/clock'].id]: (_, exports) => void (exports.Net = Late) })
  })
  await shows('net', 'late')
  expect(await page.evaluate(() => app.clocks[0].current.time())).toBe('noon UTC')
  // The app's own `forwardRef(Label)` gets this with no plugin too.
  expect(complaints.filter((text) => !/forwardRef render functions/.test(text))).toEqual([])
})

it("leaves Vue's hot updates working", async () => {
  const { page, shows, edit } = await serve('vue', vue(), 'index.js')
  await page.click('#panel button')
  edit('src/views/panel.vue', ['>total', '>sum'])
  await shows('panel', 'sum 1')
  edit('src/views/panel.vue', ['total: 0', 'total: 5'])
  await shows('panel', 'sum 5')
})
