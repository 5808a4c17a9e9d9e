// What only bundlers with a module registry have: `flush` and the chunk push.
import { beforeAll, describe, expect, it } from 'vitest'
import { rows } from '../support/rows.js'
import { buildFixture } from '../support/fixtures.js'
import { createPage, exporting, openPage } from '../support/page.js'
import { createProject } from '../support/project.js'

const push = (page, factories, name = 'overrides') => (page.global.chunks ??= []).push([[name], factories])
const config = { output: { chunkLoadingGlobal: 'chunks' } }

describe.each(rows.filter(({ hasRegistry }) => hasRegistry))('$name', (bundler) => {
  let build
  beforeAll(async () => {
    build = await buildFixture(bundler, 'shop', { config })
  })
  const saying = (name, text) => ({ [build.id(`src/views/${name}`)]: exporting({ default: () => text }) })

  describe('a chunk push', () => {
    it('overrides before and after the bundle, any number of times, and keeps the original', async () => {
      const page = createPage()
      push(page, saying('card', 'first'))
      push(page, saying('card', 'second'))
      await page.load(build)
      expect(page.app.copied()).toBe('second')
      push(page, saying('card', 'third'))
      push(page, saying('card', 'fourth'))
      expect(page.app.card()).toBe('fourth')
      await page.runtime.restore()
      expect(page.app.card()).toBe('tea $2 day 1')
    })

    it('is not displaced by a later chunk', async () => {
      const page = await openPage(build)
      push(page, saying('checkout', 'free'))
      expect(await page.app.checkout()).toBe('free')
    })

    it('fails in whole for an unexposed module of this app', async () => {
      const page = createPage()
      push(page, { ...saying('card', 'mine'), [build.id('src/store')]: exporting({ store: null }) })
      await page.load(build)
      expect(page.app.card()).toBe('tea $2 day 1')
      expect(page.consoleErrors[0].message).toMatch(/not exposed/)
    })

    it('works in a build with no async chunk, under another chunk name', async () => {
      const root = createProject({
        'src/index.js': "import { text } from './text.js'; globalThis.app = () => text",
        'src/text.js': "export const text = 'stock'",
      })
      const single = await bundler.build(root, {
        config,
        options: { expose: 'src/text.js', overrideChunk: 'custom' },
      })
      const page = await openPage(single)
      push(page, { [single.id('src/text')]: exporting({ text: 'ignored' }) })
      expect(page.app()).toBe('stock')
      push(page, { [single.id('src/text')]: exporting({ text: 'mine' }) }, 'custom')
      expect(page.app()).toBe('mine')
    })
  })

  it('flush makes the next import run a module again, except `keep` and `shared`', async () => {
    const page = await openPage(build)
    const { runtime, app } = page
    const load = () =>
      ['icons', 'src/store', 'src/views/session', 'src/views/card'].map((path) =>
        runtime.require(build.id(path)),
      )
    load()
    page.takeLog()
    expect(await runtime.flush()).toMatchObject({ ok: true })
    expect(page.log).toEqual([])
    load()
    expect(page.log).toEqual(['price', 'card'])
    await runtime.override({
      [build.id('src/views/badge')]: exporting({ Badge: () => 'hot' }),
      ...saying('card', 'mine'),
    })
    expect([app.badge(), app.grid()]).toEqual(['hot', '3 x mine from $1'])
  })
})
