import { beforeAll, describe, expect, it } from 'vitest'
import { rows } from '../support/rows.js'
import { buildFixture } from '../support/fixtures.js'
import { exporting, openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'

const giving = (value) => (module) => void (module.exports = value)

describe.each(rows)('$name with CommonJS and JSON', (bundler) => {
  let build
  beforeAll(async () => {
    build = await buildFixture(bundler, 'commonjs')
  })
  const id = (name) => build.id(`src/exposed/${name}`)

  describe.each(['early', 'late'])('overridden %s', (when) => {
    async function overridden(factories) {
      const page = await openPage(build, when === 'early' && ((runtime) => runtime.override(factories)))
      if (when === 'late') await page.runtime.override(factories)
      expect(page.consoleErrors).toEqual([])
      return page
    }

    it('replaces a function for importers of both kinds, and restores it', async () => {
      const { app, runtime } = await overridden({ [id('add')]: giving((a, b) => a * b) })
      expect([app.add(), app.read().sum, app.total()]).toEqual([6, 1, 'Shop: 10'])
      await runtime.restore()
      expect([app.add(), app.read().sum, app.total()]).toEqual([5, 2, 'Shop: 11'])
    })

    it('replaces some properties of an object, and the others stay live', async () => {
      const { app, runtime } = await overridden({ [id('tally')]: exporting({ label: 'mine' }) })
      app.bump()
      expect([app.label(), app.read().label, app.read().count]).toEqual(['mine', 'mine', 1])
      await runtime.restore()
      expect([app.label(), app.read().count, app.bump(), app.read().count]).toEqual(['tally', 0, 1, 1])
    })

    it('lets an override wrap the original', async () => {
      const { app } = await overridden({
        [id('tally')]: (module, exports, require) => {
          const original = require(id('tally'))
          exports.bump = () => original.bump() * 100
        },
        [id('add')]: (module, exports, require) => {
          const add = require(id('add'))
          module.exports = (a, b) => -add(a, b)
        },
      })
      expect([app.bump(), app.add()]).toEqual([100, -5])
    })

    it('replaces a module that was compiled from ESM', async () => {
      const { app } = await overridden({
        [id('compiled')]: exporting({ __esModule: true, default: () => 'mine' }),
      })
      expect(app.compiled()).toBe('mine by a compiler')
    })

    it("replaces JSON, keeping an object's other keys", async () => {
      const { app, runtime } = await overridden({
        [id('strings.json')]: giving({ title: 'Boutique' }),
        [id('list.json')]: giving(['z']),
      })
      expect(plain([app.strings(), app.list(), app.total()])).toEqual([
        { title: 'Boutique', empty: 'Nothing here' },
        'z',
        'Boutique: 11',
      ])
      await runtime.restore()
      expect([app.strings().title, app.list()]).toEqual(['Shop', 'a,b,c'])
    })

    it('runs a cycle in its first order', async () => {
      const { app } = await overridden({
        [id('pong')]: (module, exports, require) => {
          exports.name = 'PONG'
          exports.heard = require(id('ping')).name.toUpperCase()
        },
      })
      expect(app.read().ping).toBe('PING PONG')
    })

    it('replaces a module in a lazy chunk', async () => {
      const { app } = await overridden({ [id('lazy')]: giving({ text: 'mine' }) })
      expect(await app.lazy()).toBe('mine')
    })
  })

  it('does not run an original that a whole override replaces', async () => {
    const page = await openPage(build, (runtime) =>
      runtime.override({ [id('add')]: giving(() => 0), [id('report')]: giving({ total: 0 }) }),
    )
    expect(page.log.filter((name) => name === 'add' || name === 'report')).toEqual([])
  })

  it('replaces a class before it is first imported', async () => {
    class Square {
      area = () => 16
      sides() {}
    }
    const page = await openPage(build, (runtime) => runtime.override({ [id('shape')]: giving(Square) }))
    expect(page.app.shape()).toBe(16)
  })

  it('undoes a failed batch', async () => {
    const { app, runtime } = await openPage(build)
    app.bump()
    const result = await runtime.override({
      [id('add')]: giving(() => 0),
      [id('tally')]: exporting({ label: 'mine', count: 50 }),
      [id('list.json')]: giving([]),
      [id('report')]: () => {
        throw new Error('oops')
      },
    })
    expect(result.ok).toBe(false)
    expect([app.add(), app.label(), app.list(), app.bump(), app.read().count]).toEqual([
      5,
      'tally',
      'a,b,c',
      2,
      2,
    ])
  })

  it('gives overrides the exports of an ES module that exposed code requires', async () => {
    const { runtime } = await openPage(build)
    expect(plain(runtime.require(build.id('src/rates')))).toEqual({ rate: 10, fee: 1 })
  })

  it('gives overrides every key of a JSON file whose default export exposed code imports', async () => {
    const sizes = { large: { width: 3, height: 4 }, unread: 1 }
    const root = createProject({
      'src/index.js': "import { width } from './view.js'\nglobalThis.app = width",
      'src/view.js': "import sizes from './sizes.json'\nexport const width = () => sizes.large.width",
      'src/sizes.json': JSON.stringify(sizes),
    })
    const built = await bundler.build(root, { options: { expose: 'src/view.js' } })
    const { runtime } = await openPage(built)
    expect(plain(runtime.require(built.id('src/sizes.json')))).toEqual(sizes)
  })
})
