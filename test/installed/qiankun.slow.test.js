import { beforeAll, describe, expect, it } from 'vitest'
import { scriptFor } from '../framework/support.js'
import { rspack } from '../support/bundlers.js'
import { createProject, writeFiles } from '../support/project.js'
import { vite } from '../support/rollup-likes.js'
import { serveFolder, useChromium } from '../support/site.js'
import { install, INSTALL_TIMEOUT } from './support.js'

const chromium = useChromium()

const MICRO_APP = {
  'src/index.js': `import { card } from './views/card.js'
    window.written = 'by the micro app'
    const nothing = async () => {}
    window.shop = { bootstrap: nothing, unmount: nothing, mount: async ({ give }) => give(() => card()) }`,
  'src/views/card.js': "export const card = () => 'stock'",
}
const FORK = { 'src/views/card.js': "export const card = () => 'acme'" }

const HOST = `<div id="slot"></div><script src="qiankun.js"></script><script>
  const props = { give: (card) => (app.card = card) }
  window.app = {
    async load(entry, sandbox) {
      app.micro = qiankun.loadMicroApp({ name: 'shop', entry, container: '#slot', props }, { sandbox })
      await app.micro.mountPromise
    },
  }</script>`

let qiankun
beforeAll(async () => {
  const project = await install('qiankun-host', { qiankun: '2.10.16' })
  qiankun = project.read('node_modules/qiankun/dist/index.umd.min.js')
}, INSTALL_TIMEOUT)

describe.each([
  ['Rspack', rspack, {}],
  ['Vite', vite, { format: 'iife' }],
])("a %s app in qiankun's sandbox", (_, bundler, settings) => {
  let folder
  beforeAll(async () => {
    const options = { expose: 'src/views/**' }
    const build = await bundler.build(createProject(MICRO_APP), { options, ...settings })
    const bundle = `<script src="${build.scripts[0]}" entry></script>`
    folder = build.folder
    writeFiles(folder, {
      'qiankun.js': qiankun,
      'acme.js': await scriptFor(build, FORK),
      'index.html': HOST,
      'micro.html': bundle,
      'micro-with-script.html': `<script src="acme.js"></script>${bundle}`,
    })
  })

  describe.each([
    ['default', true],
    ['slower', { speedy: false }],
  ])('of the %s kind', (_kind, sandbox) => {
    it.each(['before it', 'after it', 'inside it'])('takes a script that comes %s', async (when) => {
      const page = await chromium.visit(await serveFolder(folder))
      const entry = when === 'inside it' ? '/micro-with-script.html' : '/micro.html'
      if (when === 'before it') await page.addScriptTag({ url: 'acme.js' })
      await page.evaluate((values) => app.load(...values), [entry, sandbox])
      if (when === 'after it') {
        expect(await page.evaluate('app.card()')).toBe('stock')
        await page.addScriptTag({ url: 'acme.js' })
      }
      expect(await page.evaluate('[app.card(), window.written]')).toEqual(['acme', undefined])

      await page.evaluate(() => app.micro.unmount().then(() => app.micro.mount()))
      expect(await page.evaluate('app.card()')).toBe('acme')
    })
  })
})
