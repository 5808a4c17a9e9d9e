import fc from 'fast-check'
import { expect, it } from 'vitest'
import { readPlainBarrel } from '../../src/analysis/plain-barrel.js'
import { reexportsOf } from '../../src/analysis/reexports.js'
import { parse } from '../../src/analysis/syntax.js'

const PLAIN = [
  "export * from './a.js';",
  'export*from"./b.js";',
  "export { a, b as c, } from './c'\n",
  "export {\n  default,\n  default as $d, as as as\n} from 'pkg/d';",
  "export {} from './e';",
  "// export * from './comment'\n",
  "/* export { z } from './comment' */",
  '\n\t ',
]
const OTHERS = [
  "export * as all from './f';",
  "export type { T } from './g';",
  "export { type U, v } from './g';",
  "export { w as 'a b' } from './h';",
  "export { x /* , y */ } from './h';",
  "export { data } from './i.json' with { type: 'json' };",
  String.raw`export * from './\x6a';`,
  '/* a */ export const k = 1 /* b */;',
]
const parts = (list) => fc.shuffledSubarray(list, { minLength: 1 })
const settings = { seed: 20261220, numRuns: 200 }

it('reads a plain barrel as the parser does', () => {
  const sorted = (list) => list.map((item) => JSON.stringify(item)).sort()
  fc.assert(
    fc.property(parts(PLAIN), (list) => {
      const code = list.join('')
      expect(sorted(readPlainBarrel(code))).toEqual(sorted(reexportsOf(parse(code))))
    }),
    settings,
  )
})

it('leaves anything else to the parser', () => {
  fc.assert(
    fc.property(parts(PLAIN), fc.constantFrom(...OTHERS), fc.nat(), (list, other, at) => {
      expect(readPlainBarrel(list.toSpliced(at % list.length, 0, other).join(''))).toBeUndefined()
    }),
    settings,
  )
})
