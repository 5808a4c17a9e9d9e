import { expect, it } from 'vitest'
import { reexports } from '../../src/analysis/parse.ts'

const REEXPORT = "export { a } from './a.js'\n"
const FILLER = 'work()\n'.repeat(1000)

it.each([
  ['at the start of a long module', REEXPORT + FILLER, true],
  ['at its end', FILLER + REEXPORT, true],
  ['in a comment that its opening cuts through', `/*\n${REEXPORT}${FILLER}*/ export {}`, false],
  ['in a template that its opening cuts through', `export const text = \`\n${REEXPORT}${FILLER}\``, false],
])('tells whether a re-export counts %s', (_, code, counts) => {
  expect(reexports(code)).toBe(counts)
})
