import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping'
import { minify } from 'terser'
import { beforeAll, expect, it } from 'vitest'
import { compile, minifyScript } from '../../dist/compiler.js'
import { rspack } from '../support/bundlers.js'
import { createPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'

const TEXT = '</script><!-- é //# sourceMappingURL=x'
const source = `// A remark.
export function Declared(aLongParameter) { return aLongParameter }
export const Arrow = () => ${JSON.stringify(TEXT)}
export class Declaration {}
export const Expression = class {}
export function fail(order) {
  const total = 1
  return total + order.lines.length
}`

let plainResult, minified, card
beforeAll(async () => {
  const root = createProject({
    'src/index.js': "import * as card from './card.js'\nglobalThis.app = card",
    'src/card.js': source.replace('A remark', 'The original'),
  })
  const build = await rspack.build(root, { options: { expose: 'src/card.js' } })
  plainResult = await compile({ 'src/card.js': source }, { manifest: build.manifest })
  minified = await minifyScript(plainResult, minify)
  const page = createPage()
  page.run(minified.script)
  await page.load(build)
  card = page.app
})

it('drops comments and shortens variables', () => {
  expect(minified.script).not.toMatch(/A remark|aLongParameter/)
  expect(minified.script.length).toBeLessThan(plainResult.script.length)
})

it('keeps the names of functions and classes', () => {
  const names = ['Declared', 'Arrow', 'Declaration', 'Expression']
  expect(plain(names.map((name) => card[name].name))).toEqual(names)
})

it('stays safe to inline', () => {
  expect(card.Arrow()).toBe(TEXT)
  expect(minified.script).not.toMatch(/<\/script|<!--|[^\n -~]|sourceMappingURL=/)
})

it("maps an error to the fork's line and column", async () => {
  const { stack } = await Promise.resolve({})
    .then(card.fail)
    .catch((error) => error)
  const [line, column] = /:(\d+):(\d+)\)?$/m.exec(stack).slice(1).map(Number)
  expect(originalPositionFor(new TraceMap(minified.map), { line, column: column - 1 })).toMatchObject({
    source: 'overrides:///src/card.js',
    line: 8,
    column: 29,
  })
})
