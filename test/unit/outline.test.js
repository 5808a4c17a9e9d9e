import { describe, expect, it } from 'vitest'
import { readImporterText, traceImporters } from '../../src/analysis/importers.js'
import { Readings } from '../../src/analysis/readings.js'
import { readOutline } from '../../src/analysis/outline.js'

describe('the names that a module uses', () => {
  it.each([
    ["import a, { b as c } from 'x'", ['b', 'default']],
    ["import 'x'", []],
    ["export {} from 'x'", []],
    ["export { a as b } from 'x'", ['a']],
    ["export * from 'x'", undefined],
    ["import * as x from 'x'; x.a; x['b']; const { c } = x", ['a', 'b', 'c']],
    ["import * as x from 'x'; use(x)", undefined],
    ["import * as x from 'x'; x[key]", undefined],
    ["import * as x from 'x'; export { x }", undefined],
    ["import('x').then((m) => m.a)", ['a']],
    ["import('x').then(({ a, ...rest }) => rest)", undefined],
    ["const { a } = await import('x')", ['a']],
    ["lazy(() => import('x'))", undefined],
    ["import * as x from 'x'; x.a; function f(x) { use(x) }", ['a']],
    ["import a from 'x'; export { a }", ['default']],
    ["import 'x'; function f(require) { require('y') }", []],
  ])('%s', (code, names) => expect(readOutline(code).dependencies).toMatchObject([{ request: 'x', names }]))
})

describe("a CommonJS module's exports", () => {
  it.each([
    ['exports.a = 1; module.exports.b = exports.a', ['a', 'b'], false],
    ['module.exports = { a, "b": 1, c() {} }', ['a', 'b', 'c'], false],
    ['module.exports = { a, ...rest }', ['a'], true],
    ['module.exports = make()', [], true],
    [
      "Object.defineProperty(exports, '__esModule', { value: true }); Object.defineProperty(exports, 'a', {})",
      ['a'],
      false,
    ],
    ["__exportStar(require('x'), exports)", [], true],
    ['exports[key] = 1', [], true],
    ['this.a = 1', [], true],
  ])('%s', (code, exports, open) =>
    expect(readOutline(code)).toMatchObject({ type: 'commonjs', exports, open }),
  )
})

describe('what an importer reads as it loads', () => {
  const reads = (code) => readImporterText(code, 'a.tsx').reads.map(({ name }) => name)
  const named = "import { Card } from 'x'\n"

  it.each([
    'export const Memo = memo(Card)',
    'export default Card',
    'const routes = [{ element: <Card /> }]',
    'const all = { Card }',
    'class Big extends Card {}',
    'class Page { static part = Card }',
    'const text = (() => Card())()',
    'const typed = Card as Component',
    'register(Card)',
  ])('includes %s', (code) => expect(reads(named + code)).toEqual(['Card']))

  it.each([
    'export { Card }',
    'export const Page = () => <Card />',
    'function page() { return Card }',
    'class Page { part = Card; render() { return Card } }',
    'type Props = ComponentProps<typeof Card>',
    'const all = { Card: 1 }; all.Card',
    '{ const Card = 1; use(Card) }',
    'Card()',
    '{ function Card() {} use(Card) }',
    '{ class Card {} use(Card) }',
    'switch (kind) { case 1: const Card = 1; use(Card) }',
  ])('leaves out %s', (code) => expect(reads(named + code)).toEqual([]))

  it('follows namespaces and require', () => {
    expect(
      reads("import * as x from 'x'; const same = x; const a = x.A; const { B } = same; const f = () => x.C"),
    ).toEqual(['A', 'B'])
    expect(
      reads("const x = require('x'); const { A } = require('x'); const b = x.B; exports.f = () => x.C"),
    ).toEqual(['A', 'B'])
  })
})

describe('copies of exposed exports', () => {
  function copies(code) {
    const texts = { app: code, barrel: "export * from 'card'; export const Own = 1" }
    const importers = {
      card: [{ key: 'barrel', request: 'card' }],
      barrel: [{ key: 'app', request: 'barrel' }],
    }
    const graph = {
      importers: (key) => importers[key] ?? [],
      file: (key) => `/absent/${key}`,
      code: (key) => texts[key],
    }
    const exposed = new Map([['card', { outline: readOutline('module.exports = make()') }]])
    return traceImporters(exposed, graph, new Readings()).copies(() => false)
  }

  it("are followed through a barrel, whose own names are not the exposed module's", () => {
    expect(copies("import { Card, Own } from 'barrel'\nuse(Own, Card)")).toMatchObject([
      { name: 'Card', exposed: 'card', line: 2, column: 10, silenced: false },
    ])
  })

  it.each(['// overrides-ignore\nuse(Card)', 'use(Card) // overrides-ignore'])('are accepted by %j', (code) =>
    expect(copies(`import { Card } from 'barrel'\n${code}`)).toMatchObject([{ silenced: true }]),
  )
})
