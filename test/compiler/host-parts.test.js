import { expect, it } from 'vitest'
import { releaseWith, scriptFor } from './support.js'

const CARD = 'src/card.js'
const files = {
  [CARD]: 'export const Card = () => 1',
  'src/en.json': { source: '{ "a": 1 }', type: 'json' },
}
const LINE = { [CARD]: 'export const Card = () => 2' }
const STYLES = { 'index.css': 'h1 { color: red }' }
const compiled = (folder, { framework, ...options } = {}) =>
  scriptFor(folder, releaseWith('one', files, { framework }), options)

// Each text is one that a part cannot do without, and that minifying keeps.
it.each([
  ['stylesheets', 'adoptedStyleSheets', STYLES],
  ['a wrapper', 'getDerivedStateFromProps', { [CARD]: "export { Card } from './card.js'" }],
  ['`require` of what is not there', 'MODULE_NOT_FOUND', { [CARD]: 'try { require("no") } catch {}' }],
  ['a merge of JSON', 'fromEntries', { 'src/en.json': '{ "$merge": true, "a": 2 }' }],
  ['stacking', 'ownKeys', LINE, { stack: true }],
  ['React', 'ReactCurrentDispatcher', LINE, { framework: 'react' }],
  ['Vue', 'onErrorCaptured', LINE, { framework: 'vue' }],
])('holds the code for %s only where it is used', async (_, text, folder, options) => {
  expect(await compiled(folder, options)).toContain(text)
  expect(await compiled(LINE)).not.toContain(text)
})

it("gives a script of styles alone none of a framework's code", async () => {
  expect(await compiled(STYLES, { framework: 'react' })).toBe(await compiled(STYLES))
})
