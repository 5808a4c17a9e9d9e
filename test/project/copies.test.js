/** Which modules a script may bring a copy of. Each is in the app's bundle, and the app uses `held` of it. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createContext, runInContext } from 'node:vm'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { openApp } from './support.js'

const HELD = '\nexport const held = () => globalThis.held'

const STATEFUL = {
  'a counter': 'let n = 0\nexport const wanted = () => ++n',
  'a variable that only the app sets':
    'let mode\nexport const held = (next) => (mode = next)\nexport const wanted = () => mode',
  'a map':
    'const all = new Map()\nexport const held = (key) => all.set(key, 1)\nexport const wanted = (key) => all.get(key)',
  'a nested field':
    'const state = { cart: { size: 0 } }\nexport const held = () => state.cart.size++\nexport const wanted = () => state.cart.size',
  'an empty list for others to fill': `export const wanted = []${HELD}`,
  'an object that a getter hands out': `const state = { n: 0 }\nexport const wanted = () => state${HELD}`,
  'a closure': `export const wanted = (() => { let n = 0; return () => ++n })()${HELD}`,
  'a store that a package makes': `import { create } from 'stores'\nexport const wanted = create(0)${HELD}`,
  'a context': `import { createContext } from 'react'\nexport const wanted = createContext()${HELD}`,
  'an instance': `class Client {}\nexport const wanted = new Client()${HELD}`,
  'a symbol': `export const wanted = Symbol()${HELD}`,
  'a class': `export class wanted extends Error {}${HELD}`,
  'a static field': `class Ids { static last = 0 }\nexport const wanted = () => Ids.last++${HELD}`,
  'a helper of a module with state': `import { wanted as next } from './a-counter.js'\nexport const wanted = () => next()${HELD}`,
}

/** With the value that `wanted()` gives. */
const STATELESS = {
  'a function beside state that it does not use': [
    'let n = 0\nexport const held = () => ++n\nexport const wanted = () => 1',
    1,
  ],
  'a table that is filled as it loads': [
    `const table = {}\nfor (const key of 'ab') table[key] = key + key\nexport const wanted = () => table.b${HELD}`,
    'bb',
  ],
  'built-in values': [
    `const pattern = new RegExp('a'), list = Object.freeze(['a'])\nexport const wanted = () => pattern.test(list[0])${HELD}`,
    true,
  ],
  'a function that a function makes': [
    `const times = (n) => (m) => n * m, triple = times(3)\nexport const wanted = () => triple(2)${HELD}`,
    6,
  ],
  'a static member': [`export function wanted() { return wanted.label }\nwanted.label = 'x'${HELD}`, 'x'],
  'an enum': [
    `var Size;(function (Size) { Size[Size.L = 4] = 'L' })(Size || (Size = {}))\nexport const wanted = () => Size.L${HELD}`,
    4,
  ],
  'a module whose effect has run': [
    `globalThis.runs = (globalThis.runs ?? 0) + 1\nexport const wanted = () => globalThis.runs${HELD}`,
    1,
  ],
  'a name through export *': [`export * from './deep.js'${HELD}`, 'deep'],
  "a package's context that nothing provides": ["export { held, wanted } from 'glyphs'", 'function'],
}

const fileOf = (name) => `${name.replace(/\W+/g, '-')}.js`
const all = [...Object.entries(STATEFUL), ...Object.entries(STATELESS).map(([name, [code]]) => [name, code])]
const installed = (name, code) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({
    name,
    version: '1.0.0',
    type: 'module',
    main: 'index.js',
  }),
  [`node_modules/${name}/index.js`]: code,
})

describe('copies', () => {
  let app
  beforeAll(async () => {
    app = await openApp('rolldown', {
      'rolldown.config.js': `import overrides from 'unplugin-overrides/rolldown'
export default { input: 'src/main.js', output: { dir: 'dist', format: 'iife' }, plugins: [overrides({ expose: 'src/card.js', sources: true })] }`,
      'src/main.js': `import { card } from './card.js'
${all.map(([name], at) => `import * as m${at} from './${fileOf(name)}'`).join('\n')}
globalThis.kept = [${all.map(([, code], at) => `m${at}.${code.includes('held') ? 'held' : 'wanted'}`)}]
globalThis.card = () => card()`,
      'src/card.js': 'export const card = () => 0',
      'src/deep.js': "export const wanted = () => 'deep'",
      ...Object.fromEntries(all.map(([name, code]) => [`src/${fileOf(name)}`, code])),
      ...installed(
        'stores',
        'const make = (state) => ({ set: (next) => (state = next) })\nexport const create = (first) => make(first)',
      ),
      ...installed('tickets', 'let last = 0\nlast += 10\nexport const wanted = () => ++last'),
      ...installed(
        'glyphs',
        `import { createContext, useContext } from 'react'
const Theme = /* @__PURE__ */ createContext()
export const Provider = () => Theme.Provider
const useTheme = () => useContext(Theme)
export const held = () => useTheme()
export const wanted = () => typeof useTheme`,
      ),
    })
  })
  afterAll(() => app.project.close())

  const forkOf = (name) => ({
    'src/card.js': `import { wanted } from './${fileOf(name)}'\nexport const card = () => wanted()`,
  })

  it.each(Object.keys(STATEFUL))('refuses %s', async (name) => {
    const { diagnostics } = await app.compile(forkOf(name))
    expect(diagnostics).toMatchObject([
      { code: 'stateful-module', severity: 'error', file: 'src/card.js', line: 1 },
    ])
  })

  async function run(folder) {
    const { diagnostics, script } = await app.compile(folder)
    expect(diagnostics).toEqual([])
    const page = createContext({ queueMicrotask, console })
    runInContext(script, page)
    runInContext(readFileSync(join(app.root, 'dist/main.js'), 'utf8'), page)
    return page.card()
  }

  it.each(Object.entries(STATELESS))('copies %s', async (name, [, value]) => {
    expect(await run(forkOf(name))).toBe(value)
  })

  it('copies a package that the app lacks once, with its state and its effects', async () => {
    const folder = {
      'src/card.js':
        "import { wanted } from 'tickets'\nimport { first } from './first.js'\nexport const card = () => `${first} ${wanted()}`",
      'src/first.js': "import { wanted } from 'tickets'\nexport const first = wanted()",
    }
    expect(await run(folder)).toBe('11 12')
  })
})
