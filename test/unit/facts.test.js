import { describe, expect, it } from 'vitest'
import { readImporterFacts } from '../../src/analysis/importer-facts.js'
import { readFacts } from '../../src/analysis/module-facts.js'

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
  ])('%s', (code, names) => expect(readFacts(code).imports).toMatchObject([{ request: 'x', names }]))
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
    expect(readFacts(code)).toMatchObject({ type: 'commonjs', exports, open }),
  )
})

describe('what an importer reads as it loads', () => {
  const reads = (code) =>
    readImporterFacts(code, 'a.tsx')
      .reads()
      .filter(({ silenced }) => !silenced)
      .map(({ name }) => name)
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
    '// overrides-ignore\nconst Memo = memo(Card)',
    'const Memo = memo(Card) // overrides-ignore',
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
