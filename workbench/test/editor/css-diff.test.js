import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transform } from 'esbuild'
import fc from 'fast-check'
import { format } from 'prettier'
import { expect, it } from 'vitest'
import { repository } from '../../../test/support/project.js'
import { diffCss } from '../../src/editor/diff/css-diff.ts'

const lines = (before, after) =>
  diffCss(before, after).map(({ change, path, declarations }) => {
    const list = declarations.map((one) => `${one.property}: ${one.before ?? '-'} > ${one.after ?? '-'}`)
    return `${change} ${path.join(' / ')} { ${list.join('; ')} }`
  })

it.each([
  ['a{color:red}', '/* why */\r\na {\r\n  COLOR: /* brand */ red;\r\n}\r\n'],
  ['\uFEFFa>b,c+d~e{top:0}', 'a > b,\nc + d ~ e { top: 0 }'],
  ['a:is(b,c) d{top:0}', 'a:is( b, c )\n  d { top: 0 }'],
  ['li:nth-child(2n+1){top:0}', 'li:nth-child(2n + 1) { top: 0 }'],
  ['[type=text]{top:0}', "[ type = 'text' ] { top: 0 }"],
  ['a{margin:.50PX;color:#FFF!important}', 'a { margin: 0.5px; color: #fff ! important }'],
  ['a{background:url(x.svg);content:"a"}', "a { background: url( 'x.svg' ); content: 'a' }"],
  ['@media(width<9px){a{--x:rgb(1,2,3)}}', '@media (width < 9px) { a { --x: rgb(1, 2, 3) } }'],
])('sees no change from %j to %j', (before, after) => {
  expect(lines(before, after)).toEqual([])
})

it.each([
  ['a b{top:0}', 'ab{top:0}'],
  ['a :hover{top:0}', 'a:hover{top:0}'],
  ['#Id{top:0}', '#id{top:0}'],
  ['a{content:"a b"}', 'a{content:"a  b"}'],
  ['a{--X:1}', 'a{--x:1}'],
  ['a{top:0}', 'a{top:0!important}'],
  ['a{margin:0;margin-top:1px}', 'a{margin-top:1px;margin:0}'],
  ['a{top:calc(1px + 2px)}', 'a{top:calc(1px +2px)}'],
  ['@import "a.css";', '@import "b.css";'],
])('sees the change from %j to %j', (before, after) => {
  expect(lines(before, after)).not.toEqual([])
})

it('names each rule and declaration that changed, with the rules around it', () => {
  const before = 'a { top: 0; color: red } @media print { b { top: 0; & c { left: 0 } } } gone { top: 0 }'
  const after = 'a { color: blue; gap: 1px } @media print { b { top: 0; & c { left: 1px } } } new { top: 0 }'
  expect(lines(before, after)).toEqual([
    'changed a { top: 0 > -; color: red > blue; gap: - > 1px }',
    'changed @media print / b / & c { left: 0 > 1px }',
    'removed gone { top: 0 > - }',
    'added new { top: - > 0 }',
  ])
})

it('tells of a rule that has moved in the cascade, and tells two rules of one selector apart', () => {
  expect(lines('a{top:0} b{top:1px} c{top:2px}', 'b{top:1px} c{top:2px} a{top:0}')).toEqual(['moved a {  }'])
  expect(lines('a{top:0} b{top:0} a{left:0}', 'a{top:0} b{top:0} a{left:1px}')).toEqual([
    'changed a { left: 0 > 1px }',
  ])
})

it('throws for text that is not CSS', () => {
  expect(() => diffCss('a {', '')).toThrow('Unclosed block')
})

it.each(['playground/storefront/src/theme.css', 'workbench/src/editor/styles/edit.css'])(
  'sees no change in %s after a minifier and a formatter',
  async (file) => {
    const css = readFileSync(join(repository, file), 'utf8')
    const { code } = await transform(css, { loader: 'css', minifyWhitespace: true })
    expect(lines(css, code)).toEqual([])
    expect(lines(css, await format(code, { parser: 'css', useTabs: true, printWidth: 30 }))).toEqual([])
  },
)

it('finds a change exactly when two random sheets differ', () => {
  const declaration = fc.tuple(fc.constantFrom('top', 'left'), fc.constantFrom('0', '1px'))
  const rule = fc.tuple(fc.constantFrom('a', 'b'), fc.array(declaration, { minLength: 1, maxLength: 2 }))
  const sheet = fc.array(rule, { maxLength: 3 })
  const print = (rules, gap) =>
    rules
      .map(([selector, list]) => `${selector}${gap}{${list.map((pair) => pair.join(`:${gap}`)).join(';')}}`)
      .join(gap)
  fc.assert(
    fc.property(sheet, sheet, (one, two) => {
      expect(lines(print(one, ''), print(one, '\n '))).toEqual([])
      expect(lines(print(one, ''), print(two, ' ')).length > 0).toBe(print(one, '') !== print(two, ''))
    }),
    { seed: 7, numRuns: 500 },
  )
})
