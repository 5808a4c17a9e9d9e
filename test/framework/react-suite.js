import { beforeAll, describe, expect, it } from 'vitest'
import { copyFixture, repository } from '../support/project.js'
import { buildWithJsx, forkOf, openApp } from './support.js'

export function buildReactApp(bundler, { fixture = 'react', isOldest, options, ...settings } = {}) {
  const modules = `${repository}/node_modules`
  const alias = isOldest
    ? { 'react-dom': `${modules}/oldest-react-dom`, react: `${modules}/oldest-react` }
    : {}
  return buildWithJsx(bundler, copyFixture(fixture), {
    alias,
    options: { expose: ['src/views/**', '!**/index.js'], framework: 'react', ...options },
    ...settings,
  })
}

const LABEL = 'src/views/label.jsx'
const COUNTER = 'src/views/counter.jsx'
const PANEL = 'src/views/panel.jsx'
const TABS = 'src/views/tabs.jsx'
const INPUTS = 'src/views/inputs.jsx'
const CLOCK = 'src/views/clock.jsx'
const STOCK = 'src/views/stock.jsx'
const LABEL_PLACES = ['memo', 'forwardRef', 'higherOrder', 'route', 'hydrated']

export function describeReact(chromium, bundler, { isOldest = false, live = true } = {}) {
  describe(`React ${isOldest ? 18 : 19} on ${bundler.name}, with \`live: ${live}\``, () => {
    let build
    beforeAll(async () => {
      build = await buildReactApp(bundler, { isOldest, options: { live } })
    })
    const open = (early) => openApp(chromium, build, early)
    const fork = (...edit) => forkOf(build, ...edit)
    const failureOf = (path, text) => ({
      id: build.id(path),
      message: expect.stringMatching(`^${path}.jsx failed: .*${text}`),
    })

    it.runIf(live === true)('warns of no copy of a component, but for a subclass', () => {
      const copied = build.warnings.map((warning) => /copies "(\w+)"/.exec(warning)[1])
      expect(copied.sort()).toEqual(['Clock', 'route'])
    })

    it('behaves as without the option while there is no override', async () => {
      const page = await open()
      await page.shows('lazy', 'page')
      await page.shows('tabs', 'tabs onetwo')
      const seen = await page.evaluate(() => ({
        version: app.React.version.slice(0, 2),
        input: app.input.current.placeholder,
        statics: [app.Tabs.Item === app.Item, app.Tabs.size, Object.keys(app.Tabs)],
        called: [app.Label({ text: 'x' }).type, [{ text: 'y' }].map(app.Label)[0].props.children],
        isHydrated: app.serverNode.isConnected,
      }))
      expect(seen).toEqual({
        version: isOldest ? '18' : '19',
        input: 'stock',
        statics: [true, 'small', ['Item', 'size']],
        called: ['b', 'y'],
        isHydrated: true,
      })

      await page.evaluate(() => app.setAmount(5.2))
      await page.evaluate(() => app.light())
      await page.shows('panel', 'caught bomb')
      await page.shows('amount', '5 EUR')
      expect(await page.errors()).toEqual([])
    })

    it('shows a late override wherever the component is held, and keeps the state around it', async () => {
      const page = await open()
      await page.click('#panel button')
      await page.click('#counter button')
      await page.evaluate(() => log.splice(0))
      await page.apply({
        ...fork(LABEL, ['{text}</b>', 'new {text}</b>']),
        ...fork('src/views/page.jsx', ['page<', 'new page<']),
        ...fork('src/views/route.jsx', ['settings', 'new settings']),
      })
      for (const id of LABEL_PLACES) await page.shows(id, 'new label')
      await page.shows('lazy', 'new page')
      await page.shows('settings', 'new settings')
      await page.shows('panel', 'total 1 new label')
      await page.shows('counter', '1 mugs')
      expect(await page.evaluate(() => log)).toEqual([])

      await page.evaluate(() => app.overrides.restore())
      for (const id of LABEL_PLACES) await page.shows(id, 'label')
      await page.shows('panel', 'total 1 label')
      expect(await page.errors()).toEqual([])
    })

    it("keeps a component's own state while its hooks are the same, and runs its new effects and memos", async () => {
      const page = await open()
      await page.click('#counter button')
      await page.fill('#counter input', 'typed')
      await page.evaluate(() => log.splice(0))
      await page.apply(
        fork(COUNTER, ['mugs', 'jugs'], ['effect 1', 'effect 2'], ['clean-up 1', 'clean-up 2']),
      )
      await page.shows('counter', '1 jugs')
      expect(await page.inputValue('#counter input')).toBe('typed')
      const swap = await page.evaluate(() => log.splice(0))
      expect([swap[0], swap.at(-1)]).toEqual(['clean-up 1', 'effect 2'])

      await page.click('#counter button')
      await page.shows('counter', '2 jugs')
      expect(await page.evaluate(() => log)).toEqual([])
      await page.evaluate(() => app.overrides.restore())
      await page.shows('counter', '2 mugs')
    })

    it.each([
      [
        'adds a hook',
        () => fork(COUNTER, ['useEffect, ', 'useEffect, useId, '], ['const step', 'useId(); const step']),
        '0 mugs',
      ],
      ['drops a hook', () => fork(COUNTER, ["useMemo(() => 'mugs', [])", "'cups'"]), '0 cups'],
      ['has another initial state', () => fork(COUNTER, ['useState(0)', 'useState(7)']), '7 mugs'],
      [
        'changes a hook that it imports',
        () => ({
          'src/views/use-step.js':
            "import { useRef } from 'react'; export const useStep = () => useRef(2).current",
        }),
        '0 mugs',
      ],
    ])('starts a component afresh, with no error, when an edit %s', async (_, files, text) => {
      const page = await open()
      const logged = []
      page.on('console', (message) => message.type() === 'error' && logged.push(message.text()))
      await page.click('#counter button')
      await page.apply(files())
      await page.shows('counter', text)
      expect([await page.errors(), logged.filter((line) => !line.includes('404'))]).toEqual([[], []])
    })

    it.runIf(!isOldest)(
      'keeps state for hooks after `use`, and under the cache of React Compiler',
      async () => {
        const page = await open()
        const counter = (word) => ({
          [LABEL]: `import React, { use, useState } from 'react'
          const ready = (globalThis.ready ??= Promise.resolve())
          function Button() {
            use(ready)
            const cache = React.__COMPILER_RUNTIME.c(2)
            const [count, setCount] = useState(0)
            if (cache[0] !== count) cache.splice(0, 2, count, <button onClick={() => setCount(count + 1)}>${word} {count}</button>)
            return cache[1]
          }
          export const Label = () => <React.Suspense><Button /></React.Suspense>`,
        })
        await page.apply(counter('old'))
        await page.click('#memo button')
        await page.shows('memo', 'old 1')
        await page.apply(counter('new'))
        await page.shows('memo', 'new 1')
      },
    )

    it('gives a late fork its own statics and no stale ones, and a wrapper the child that its original compares with', async () => {
      const page = await open()
      const tabs = (statics) => ({
        [TABS]: `export * from './tabs.jsx'
          import { Item, Tabs as Stock } from './tabs.jsx'
          export const Tabs = (props) => <Stock>{props.children}<Item>!</Item></Stock>
          Object.assign(Tabs, ${statics})`,
      })
      const before = await page.textOf('tabs')
      await page.apply(tabs('{ first: 1 }'))
      await page.apply(tabs('{ second: 2 }'))
      const read = (id) => {
        const { Tabs } = app.overrides.require(id)
        return [Tabs.first, Tabs.second, 'first' in Tabs, Object.keys(Tabs).includes('second')]
      }
      expect(await page.evaluate(read, build.id('src/views/tabs'))).toEqual([undefined, 2, false, true])
      expect([await page.textOf('tabs'), await page.errors()]).toEqual([`${before}!`, []])
    })

    it('keeps a context and its value when the module that makes it is forked', async () => {
      const page = await open()
      await page.click('#panel button')
      await page.apply(fork(PANEL, ['>total', '>sum']))
      await page.shows('panel', 'sum 1 label')
      await page.apply(fork(PANEL, ['const total = useState(0)', 'const total = broken']))
      await page.shows('panel', 'total 0 label')
    })

    it.each(['early', 'late'])(
      'keeps identities and static members in an %s fork or wrapper',
      async (when) => {
        const wrapper = `import { Item as StockItem, Tabs as Stock } from './tabs.jsx'
        export const Tabs = (props) => <>[<Stock {...props} />]</>
        export const Item = (props) => <>*<StockItem {...props} /></>`
        for (const [files, text] of [
          [fork(TABS, ['<>tabs', '<>forked'], ['<i>', '<i>+']), 'forked +one+two'],
          [{ [TABS]: wrapper }, '[tabs *one*two]'],
        ]) {
          const page = await open(when === 'early' && files)
          if (when === 'late') await page.apply(files)
          await page.shows('tabs', text)
          expect(await page.evaluate(() => [app.Tabs.Item === app.Item, app.Tabs.size])).toEqual([
            true,
            'small',
          ])
        }
      },
    )

    it('replaces `forwardRef` and `memo` components, and keeps their refs', async () => {
      const files = fork(INPUTS, ['{...props} />', '{...props} title="new" />'], ['EUR', 'USD'])
      const page = await open()
      await page.apply(files)
      await page.shows('amount', '5 USD')
      expect(await page.evaluate(() => app.input.current.title)).toBe('new')
    })

    const clockOf = (page, at = 0) =>
      page.evaluate((index) => {
        const clock = app.clocks[index].current
        return clock && [clock.time(), clock instanceof app.Clock, Object.hasOwn(clock, 'state')]
      }, at)

    it('leaves a class its ref, statics, context, subclasses and errors', async () => {
      const page = await open()
      await page.shows('clock', 'Monday noon UTC')
      await page.shows('alarm', 'Sunday ring at noon UTC')
      await page.shows('timer', 'until Sunday noon UTC')
      expect(await clockOf(page)).toEqual(['noon UTC', true, true])
      const statics = await page.evaluate(() => [
        Object.keys(app.Clock),
        app.Clock.getDerivedStateFromProps({ zone: 'CET' }, { zones: [] }),
        new app.Clock({}).time(),
      ])
      expect(statics).toEqual([['contextType', 'defaultProps'], { zones: ['CET'] }, 'noon '])

      await page.evaluate(() => app.clocks[0].current.setState({ zones: ['CET'] }))
      await page.evaluate(() => app.setClock({ day: 'Friday', at: 0 }))
      await page.shows('clock', 'Friday noon CET,UTC')
      await page.evaluate(() => app.setClock({ day: 'Friday', at: 1 }))
      await expect.poll(() => clockOf(page, 1)).toEqual(['noon CET,UTC', true, true])
      expect(await clockOf(page)).toBe(null)
      await page.evaluate(() => app.setClock({ day: 'Friday' }))
      await expect.poll(() => clockOf(page, 1)).toBe(null)

      await page.evaluate(() => app.drop('light'))
      await page.shows('net', 'netted light')
      const other = await open()
      await other.evaluate(() => app.drop('heavy'))
      await other.shows('net', 'caught torn')
    })

    it.each(['early', 'late'])(
      'shows an override of a class that comes %s, and the original when it throws',
      async (when) => {
        const files = fork(CLOCK, ['noon', 'dusk'], ['netted', 'held'])
        const page = await open(when === 'early' && files)
        if (when === 'late') await page.apply(files)
        await page.shows('clock', 'Monday dusk UTC')
        await page.shows('timer', 'until Sunday dusk UTC')
        expect(await clockOf(page)).toEqual(['dusk UTC', true, true])
        await page.evaluate(() => app.drop('light'))
        await page.shows('net', 'held light')

        await page.apply(fork(CLOCK, ['{this.context}', "{this.context === 'Monday' ? this.no.such : ''}"]))
        await page.shows('clock', 'Monday noon UTC')
        expect(await clockOf(page)).toEqual(['noon UTC', true, true])
        expect(await page.errors()).toEqual([failureOf('src/views/clock', 'such')])
      },
    )

    it("has MobX's `observer` track each version of a component", async () => {
      const page = await open()
      const sell = () => page.evaluate(() => app.store.sell())
      await sell()
      await page.shows('observed', '3 left, 2 left, 8 sold')
      await page.apply(fork(STOCK, ['left<', 'in stock<'], ['sold<', 'gone<']))
      await page.shows('observed', '2 in stock, 2 in stock, 8 gone')
      await sell()
      await page.shows('observed', '2 in stock, 1 in stock, 9 gone')
      await page.apply(fork(STOCK, ['{store.count} left', '{store.no.such}']))
      await expect.poll(page.errors).toEqual([failureOf('src/views/stock', 'such')])
      await sell()
      await page.shows('observed', '1 left, 0 left, 10 sold')
    })

    it('hydrates as the server rendered, and then shows an early override', async () => {
      const page = await open(fork(LABEL, ['{text}</b>', 'early</b>']))
      await page.shows('hydrated', 'early')
      await page.shows('memo', 'early')
      expect(await page.errors()).toEqual([])
    })

    const FAULTS = [
      ['throws as it renders', '(props) => props.user.name', 'name'],
      [
        'throws in an effect',
        "() => { useEffect(() => { throw Error('effect') }, []); return 'x' }",
        'effect',
      ],
      [
        'throws in a layout effect',
        "() => { useLayoutEffect(() => { throw Error('layout') }); return 'x' }",
        'layout',
      ],
      ['returns an object', '() => <b>{{ not: "an element" }}</b>', ''],
      ['renders an undefined component', '() => { const Missing = undefined; return <Missing /> }', ''],
      ['has a part that throws later', '() => <Part />', 'part'],
    ]
    const PART = `function Part() {
      const [isLate, setLate] = useState(false)
      useEffect(() => void setTimeout(setLate, 5, true), [])
      if (isLate) throw Error('part')
      return 'x'
    }`
    describe.each(['early', 'late'])('an %s override', (when) => {
      it.each(FAULTS)('that %s gives way to the original, with one error', async (_, component, message) => {
        const source = `import { useEffect, useLayoutEffect, useState } from 'react'\n${PART}\nexport const Label = ${component}`
        const page = await open(when === 'early' && { [LABEL]: source })
        if (when === 'late') await page.apply({ [LABEL]: source })
        await expect.poll(page.errors).toHaveLength(1)
        for (const id of LABEL_PLACES) await page.shows(id, 'label')
        await page.shows('panel', 'total 0 label')
        expect(await page.errors()).toEqual([failureOf('src/views/label', message)])
      })
    })

    it('fails only in the places where it throws, and tries the next version', async () => {
      const page = await open()
      await page.apply(fork(INPUTS, ['{amount} EUR', '{amount > 2 ? amount.no.such : amount} USD']))
      await page.shows('removable', '1 USD')
      await page.shows('amount', '5 EUR')
      await page.apply(fork(INPUTS, ['EUR', 'GBP']))
      await page.shows('amount', '5 GBP')
      expect(await page.errors()).toEqual([failureOf('src/views/inputs', 'such')])
    })

    it('contains a factory that was written by hand', async () => {
      const page = await open()
      const id = build.id('src/views/label')
      await page.evaluate(
        (key) =>
          app.overrides.override({ [key]: (_, exports) => void (exports.Label = (props) => props.a.b) }),
        id,
      )
      await expect
        .poll(page.errors)
        .toEqual([{ id, message: expect.stringContaining(`Module ${id} failed`) }])
      await page.shows('memo', 'label')
    })

    it('survives a clean-up that throws as its component is removed', async () => {
      const page = await open()
      await page.apply({
        [INPUTS]: `import { useEffect } from 'react'
          export function Price() { useEffect(() => () => { throw Error('clean-up') }, []); return 'new' }`,
      })
      await page.shows('removable', 'new')
      await page.evaluate(() => app.remove())
      await page.shows('removable', 'removed')
      expect(await page.errors()).toEqual([failureOf('src/views/inputs', 'clean-up')])
    })

    it("leaves Suspense, a router's throws and others' errors to the app", async () => {
      const page = await open()
      await page.apply({
        ...fork(PANEL, ['>total', '>sum']),
        'src/views/page.jsx': 'export default () => { throw { isNotFound: true } }',
        [COUNTER]: 'const never = new Promise(() => {}); export default () => { throw never }',
      })
      await page.shows('lazy', 'caught {"isNotFound":true}')
      await expect.poll(() => page.textOf('counter')).toContain('waiting')
      await page.shows('panel', 'sum 0 label')
      await page.evaluate(() => app.light())
      await page.shows('panel', 'caught bomb')
      await page.apply(fork(COUNTER, ['mugs', 'jugs']))
      await page.shows('counter', '0 jugs')
      expect(await page.errors()).toEqual([])
    })

    it('reports an error in a handler, a timer or a promise against its module', async () => {
      const page = await open()
      page.removeAllListeners('pageerror')
      await page.apply({
        ...fork(PANEL, ['setTotal(total + 1)', 'total.handler()']),
        'src/later.js': "export const later = () => setTimeout(() => { throw Error('timer') })",
        [COUNTER]: `import { later } from '../later.js'
          export default () => <button onClick={async () => { later(); throw Error('promise') }}>new</button>`,
      })
      await page.shows('counter', 'new')
      await page.click('#panel button')
      await page.click('#counter button')
      await page.evaluate(() => setTimeout(() => app.noSuchCall()))
      await expect.poll(page.errors).toHaveLength(3)
      expect(await page.errors()).toEqual(
        expect.arrayContaining([
          failureOf('src/views/panel', 'handler'),
          failureOf('src/views/counter', 'timer'),
          failureOf('src/views/counter', 'promise'),
        ]),
      )
    })
  })
}
