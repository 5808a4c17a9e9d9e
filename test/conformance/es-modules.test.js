import { readdirSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { rows } from '../support/rows.js'
import { buildFixture } from '../support/fixtures.js'
import { exporting, openPage, plain } from '../support/page.js'

const throwing = (message) => () => {
  throw new Error(message)
}

describe.each(rows)('$name', (bundler) => {
  let build
  beforeAll(async () => {
    build = await buildFixture(bundler, 'shop')
  })
  const view = (name) => build.id(name ? `src/views/${name}` : 'src/views')
  const card = (text) => ({ [view('card')]: exporting({ default: () => text, COLUMNS: 9 }) })

  /** A page that has started, with an empty log and its events recorded. */
  async function started(early) {
    const events = []
    const page = await openPage(build, (runtime) => {
      runtime.on('change', ({ type }) => events.push(type))
      runtime.on('error', (error) => events.push(`error: ${error.message}`))
      early?.(runtime)
    })
    return { page, events, app: page.app, runtime: page.runtime, startLog: page.takeLog() }
  }

  describe('the queue', () => {
    it('runs an early callback before the first module, and a late one at once', async () => {
      let logWhenCalled
      const page = await openPage(build, (runtime) => {
        logWhenCalled = runtime.list().filter(({ loaded }) => loaded)
      })
      expect(logWhenCalled).toHaveLength(0)
      let late
      page.queue((runtime) => (late = runtime))
      expect(late).toBe(page.app.overrides)
      expect([late.namespace, late.release]).toEqual(['shop', build.manifest.release])
    })

    it('ignores another namespace, and survives a callback that throws', async () => {
      const { page, events, app } = await started(throwing('bad script'))
      page.queue(throwing('not for this app'), 'other')
      expect(events).toEqual(['error: bad script'])
      expect(app.badge()).toBe('new')
    })
  })

  describe('an override given before its module runs', () => {
    it('reaches every importer, and the original never runs', async () => {
      const { app, startLog } = await started((runtime) => runtime.override(card('mine')))
      expect([app.card(), app.copied(), app.frame(), app.columns()]).toEqual(['mine', 'mine', '[mine]', 9])
      expect([app.grid(), app.shelf()]).toEqual(['9 x mine from $1', 'shelf of mine'])
      expect(startLog).not.toContain('card')
    })

    it('is kept when the original arrives in a later chunk', async () => {
      const { page, app, runtime } = await started()
      await runtime.override({ [view('checkout')]: exporting({ default: () => 'free' }) })
      expect(page.fetched).toEqual([])
      expect(await app.checkout()).toBe('free')
      expect(page.log).toEqual([])
    })

    it('gives way to the original if it throws', async () => {
      const { app, runtime, events } = await started((early) =>
        early.override({ [view('card')]: throwing('oops') }),
      )
      expect(app.card()).toBe('tea $2 day 1')
      expect(events).toEqual(['override', 'error: oops'])
      expect(runtime.list().filter(({ overridden }) => overridden)).toHaveLength(0)
    })

    it('can use exposed modules and the names that the original imports', async () => {
      const { app, events } = await started((runtime) =>
        runtime.override({
          [view('card')]: (module, exports, require) => {
            const text = require(build.id('dates'), ['format']).format(7) + require(view('price')).price(1)
            exports.default = () => text
          },
        }),
      )
      expect([app.card(), events]).toEqual(['day 7$1', ['override']])
    })
  })

  describe('an override given later', () => {
    it('takes effect before the call returns, with one event', async () => {
      const { app, runtime, events } = await started()
      const result = runtime.override({ ...card('mine'), [view('badge')]: exporting({ Badge: () => 'hot' }) })
      expect([app.card(), app.frame(), app.columns(), app.badge()]).toEqual(['mine', '[mine]', 9, 'hot'])
      expect(events).toEqual(['override'])
      expect(await result).toMatchObject({ ok: true })
    })

    it('runs exposed importers once each, dependencies first, and nothing else', async () => {
      const { page, app, runtime } = await started()
      app.store.items.push('kept')
      await runtime.override({ [view('price')]: exporting({ price: (amount) => `€${amount}` }) })
      expect([...page.log].sort()).toEqual(['card', 'grid', 'shelf', 'views'])
      expect(page.log.indexOf('card')).toBeLessThan(
        Math.min(page.log.indexOf('grid'), page.log.indexOf('shelf')),
      )
      expect([app.grid(), app.shelf(), app.star()]).toEqual([
        '3 x tea €3 day 1 from €1',
        'shelf of jam €3 day 1',
        '€5',
      ])
    })

    it('leaves alone a module that takes other names from the same barrel', async () => {
      const { page, runtime } = await started()
      await runtime.override({ [view('badge')]: exporting({ Badge: () => 'hot' }) })
      expect(page.log).toEqual([])
    })

    it('reaches an importer in a lazy chunk, loaded before or after', async () => {
      const { app, runtime } = await started()
      await runtime.override(card('first'))
      expect(await app.checkout()).toBe('pay for first by 3 days on')
      await runtime.override(card('second'))
      expect(await app.checkout()).toBe('pay for second by 3 days on')
    })

    it('does not reach a value that an unexposed module copied', async () => {
      const { app, runtime } = await started()
      await runtime.override(card('mine'))
      expect(app.copied()).toBe('tea $2 day 1')
    })

    it('keeps a mutated export live', async () => {
      const { app, runtime } = await started()
      await runtime.override({
        [view('counter')]: (module, exports) => {
          exports.count = 100
          exports.increment = () => (exports.count += 10)
        },
      })
      runtime.require(view('counter')).increment()
      expect(app.count()).toBe(110)
    })

    it('runs a cycle from where the app entered it, with its hoisted functions in place', async () => {
      const { page, app, runtime } = await started()
      await runtime.override({
        [view('even')]: (module, exports, require) => {
          exports.version = () => 'override'
          exports.isEven = () => 'maybe'
          const odd = require(view('odd'))
          exports.seenEarly = () => odd.early
        },
      })
      expect([app.seenEarly(), app.isEven(2), page.takeLog()]).toEqual(['override', 'maybe', ['odd']])
      await runtime.restore()
      expect([app.seenEarly(), app.isEven(2), page.takeLog()]).toEqual(['original', true, ['odd', 'even']])
    })

    it('runs again when a module that only the override imports changes', async () => {
      const { app, runtime } = await started()
      await runtime.override({
        [view('badge')]: (module, exports, require) => {
          const text = require(view('card')).default('pin')
          exports.Badge = () => text
        },
      })
      await runtime.override(card('mine'))
      expect(app.badge()).toBe('mine')
    })

    it('is displaced by the next one', async () => {
      const { app, runtime } = await started()
      runtime.override(card('first'))
      runtime.override(card('second'))
      expect(app.card()).toBe('second')
    })
  })

  describe('the original', () => {
    const wrapper = () => ({
      [view('card')]: (module, exports, require) => {
        const original = require(view('card'))
        exports.default = (name) => `<${original.default(name)}>`
      },
    })

    it('is what a factory gets for its own ID, early or late, and runs once', async () => {
      const early = await started((runtime) => runtime.override(wrapper()))
      expect(early.app.card()).toBe('<tea $2 day 1>')
      expect(early.startLog.filter((name) => name === 'card')).toHaveLength(1)

      const { page, app, runtime } = await started()
      await runtime.override(wrapper())
      await runtime.override(wrapper())
      expect(app.card()).toBe('<tea $2 day 1>')
      expect(page.log).not.toContain('card')
    })

    it('supplies the exports that an override leaves out, mutated ones too', async () => {
      const { app, runtime } = await started((early) =>
        early.override({
          [view('card')]: exporting({ default: () => 'mine' }),
          [view('counter')]: exporting({}),
        }),
      )
      app.increment()
      expect([app.card(), app.columns(), app.count()]).toEqual(['mine', 3, 1])
      await runtime.override({ [view('')]: exporting({ price: () => 'free' }) })
      expect([app.star(), runtime.require(view('')).CURRENCY]).toEqual(['free', '$'])
    })

    it('comes back on restore, for the IDs given or for all', async () => {
      const { app, runtime, events } = await started((early) =>
        early.override({ ...card('mine'), [view('badge')]: exporting({ Badge: () => 'hot', extra: 1 }) }),
      )
      await runtime.restore([view('badge')])
      expect([app.badge(), app.card()]).toEqual(['new', 'mine'])
      expect(Object.keys(runtime.require(view('badge')))).toEqual(['Badge'])
      await runtime.restore()
      expect([app.card(), app.grid()]).toEqual(['tea $2 day 1', '3 x tea $2 day 1 from $1'])
      expect(events).toEqual(['override', 'restore', 'restore'])
    })

    it('comes back for `null`, in the same batch as other overrides', async () => {
      const { app, runtime } = await started((early) => early.override(card('mine')))
      await runtime.override({ [view('card')]: null, [view('badge')]: exporting({ Badge: () => 'hot' }) })
      expect([app.card(), app.badge()]).toEqual(['tea $2 day 1', 'hot'])
    })
  })

  describe('a batch that fails', () => {
    const state = (app, runtime) =>
      plain([app.card(), app.badge(), app.grid(), app.shelf(), app.columns(), runtime.list()])

    it.each([
      ['a factory throws', () => ({ [view('grid')]: throwing('oops') }), /oops/],
      [
        'an importer throws on the new exports',
        () => ({ [view('card')]: exporting({ default: 5 }) }),
        /not a function/,
      ],
      ['an ID is unknown', () => ({ nonsense: exporting({}) }), /nonsense is not exposed/],
      ['an ID is a property of every object', () => ({ constructor: exporting({}) }), /not exposed/],
      [
        'an ID is importable but not exposed',
        () => ({ [build.id('src/store')]: exporting({}) }),
        /not exposed/,
      ],
      ['a factory is not a function', () => ({ [view('checkout')]: 'text' }), /not a function/],
      [
        'a factory asks for what is not importable',
        () => ({ [view('grid')]: (m, e, require) => require('x') }),
        /x is not importable/,
      ],
    ])('changes nothing when %s', async (_, fault, message) => {
      const { app, runtime, events } = await started((early) => early.override(card('before')))
      const before = state(app, runtime)
      const result = await runtime.override({
        [view('badge')]: exporting({ Badge: () => 'hot' }),
        ...card('after'),
        ...fault(),
      })
      expect(result.ok).toBe(false)
      expect(result.error.message).toMatch(message)
      expect(state(app, runtime)).toEqual(before)
      expect(events).toEqual(['override', `error: ${result.error.message}`])
    })

    it('is undone when its last step throws', async () => {
      const { app, runtime } = await started()
      expect(await runtime.override(card('mine'), throwing('no styles'))).toMatchObject({ ok: false })
      expect(app.card()).toBe('tea $2 day 1')
    })

    it('keeps the state of the modules that it undoes', async () => {
      const { app, runtime } = await started()
      app.increment()
      await runtime.override({ [view('counter')]: exporting({ count: 7 }), [view('grid')]: throwing('oops') })
      app.increment()
      expect(app.count()).toBe(2)
    })

    it('goes to the console when nobody listens', async () => {
      const page = await openPage(build)
      page.runtime.on('error', () => {})()
      await page.runtime.override({ [view('card')]: throwing('oops') })
      expect(page.consoleErrors.map(({ message }) => message)).toEqual(['oops'])
    })

    it('never throws or rejects, whatever it is given', async () => {
      const { runtime } = await started()
      const results = await Promise.all([
        runtime.override('text'),
        runtime.restore(5),
        runtime.restore(['x']),
        runtime.invalidate('x'),
      ])
      expect(results.map(({ ok }) => ok)).toEqual([false, false, false, false])
    })

    it('is not caused by a listener that throws', async () => {
      const { page, app, runtime } = await started()
      runtime.on('change', throwing('bad listener'))
      expect(await runtime.override(card('mine'))).toMatchObject({ ok: true })
      expect([app.card(), page.consoleErrors[0].message]).toEqual(['mine', 'bad listener'])
    })
  })

  describe('invalidate', () => {
    it('runs the given modules and their exposed importers again', async () => {
      const { page, runtime, events } = await started()
      await runtime.invalidate([view('card')])
      expect([page.log[0], ...page.log.slice(1).sort()]).toEqual(['card', 'grid', 'shelf'])
      expect(events).toEqual(['invalidate'])
    })

    it('runs every loaded exposed module outside `keep` by default', async () => {
      const { page, app, runtime } = await started()
      const session = app.session()
      await runtime.invalidate()
      await runtime.invalidate([view('session')])
      expect(page.log.sort()).toEqual([
        'badge',
        'card',
        'counter',
        'even',
        'grid',
        'odd',
        'price',
        'shelf',
        'views',
      ])
      expect(app.session()).toBe(session)
    })
  })

  describe('require', () => {
    const output = (files) => files.map(build.read).join()
    const allScripts = () =>
      readdirSync(build.folder, { recursive: true }).filter((file) => /\.[cm]?js$/.test(file))

    it('gives the names that exposed modules import, without the rest of the package', async () => {
      const { runtime } = await started()
      expect(runtime.require(build.id('dates')).format(2)).toBe('day 2')
      expect(runtime.require(build.id('src/money')).CURRENCY).toBe('$')
      expect(runtime.require(build.id('src/store')).store).toBeDefined()
      expect(output(allScripts())).not.toMatch(/nobody parses|only the app uses/)
      expect([
        runtime.provides(build.id('dates'), 'addDays'),
        runtime.provides(build.id('dates'), 'parse'),
      ]).toEqual([true, false])
    })

    it('gives all of a shared package, even one that the app does not import', async () => {
      const { runtime } = await started()
      const icons = runtime.require(build.id('icons'))
      expect([icons.star(), icons.heart()]).toEqual(['*', '<3'])
    })

    it('leaves a name that only a lazy module imports in the lazy chunk', () => {
      expect(output(build.scripts)).not.toContain('days on')
      expect(output(allScripts())).toContain('days on')
    })

    it('fails clearly for a chunk that has not loaded, and works once it is preloaded', async () => {
      const { page, app, runtime } = await started()
      const dates = build.id('dates')
      const factories = {
        [view('badge')]: (module, exports, require) => {
          const { addDays } = require(dates, ['addDays'])
          exports.Badge = () => addDays(1, 1)
        },
      }
      expect((await runtime.override(factories)).error.message).toBe(
        `Module ${dates} is not in a loaded chunk`,
      )
      expect(app.badge()).toBe('new')
      await runtime.preload(dates, ['addDays'])
      expect(await runtime.override(factories)).toMatchObject({ ok: true })
      // A chunk of ES modules cannot be loaded without running it.
      expect([app.badge(), page.log]).toEqual(['2 days on', bundler.hasRegistry ? [] : ['checkout']])
    })

    it('loads a lazy module on demand, and rejects if its chunk fails', async () => {
      const { page, runtime } = await started()
      page.offline = true
      await expect(runtime.require.load(view('checkout'))).rejects.toThrow()
      page.offline = false
      expect((await runtime.require.load(view('receipt'))).receipt()).toBe('thank you')
    })
  })

  it('publishes `invalidate` under `invalidateGlobal`', async () => {
    const page = await openPage(
      await buildFixture(bundler, 'shop', { options: { invalidateGlobal: '__again' } }),
    )
    page.takeLog()
    await page.global.__again([view('badge')])
    expect(page.log).toEqual(['badge'])
  })

  it('lists what is loaded and overridden', async () => {
    const { runtime } = await started((early) => early.override({ [view('checkout')]: exporting({}) }))
    const exposed = Object.values(build.manifest.modules).filter((module) => module.exposed)
    expect([...runtime.list().map(({ id }) => id)].sort()).toEqual(exposed.map(({ id }) => id).sort())
    expect(runtime.list()).toContainEqual({ id: view('checkout'), loaded: false, overridden: true })
    expect(runtime.list()).toContainEqual({ id: view('card'), loaded: true, overridden: false })
  })
})
