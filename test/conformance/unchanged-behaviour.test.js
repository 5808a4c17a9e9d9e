import { describe, expect, it } from 'vitest'
import { openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

/** Each case's `main.js` exports what it sees. All the other files are exposed. */
const CASES = {
  'a function with no semicolon before an export list': {
    'main.js': "import { format } from './format.js'\nexport default typeof format",
    'format.js': "const format = function (n) { return n + ' EUR' }\nexport { format }",
    expected: 'function',
  },
  'a value with no semicolon before an import or a re-export': {
    'main.js': "import a, { c } from './a.js'\nimport { b } from './b.js'\nexport default [a, b, c]",
    'a.js': "export default [1]\nexport * from './c.js'",
    'b.js': "export const b = 'b'\nimport './c.js' // the end",
    'c.js': 'export const c = 3',
    expected: [[1], 'b', 3],
  },
  'a require() at the start of a line, in a module with an Object of its own': {
    'main.js': "export { default } from './a.js'",
    'a.js': "var Object = null, seen = []\nrequire('./b.js').add(seen)\nmodule.exports = seen",
    'b.js': "exports.add = (list) => list.push('b')",
    expected: ['b'],
  },
  "JSON's default export, namespace and value": {
    'main.js': `import * as de from './de.json'
      import flagged from './flagged.json'
      import * as empty from './empty.json'
      const packs = { de, empty }
      export default import(/* webpackMode: "eager" */ './list.json').then((list) =>
        [packs.de.default.yes, de.yes, flagged, Object.keys(packs.empty), list.default, require('./flagged.json').named])`,
    'de.json': '{ "yes": "ja" }',
    'flagged.json': '{ "__esModule": true, "default": 1, "named": 2 }',
    'empty.json': '{}',
    'list.json': '[1, 2]',
    expected: ['ja', 'ja', { __esModule: true, default: 1, named: 2 }, ['default'], [1, 2], 2],
  },
  'a new module after a delete from require.cache': {
    'main.js': `const first = require('./state.js')
      first.dirty = true
      delete require.cache[require.resolve('./state.js')]
      const second = require('./state.js')
      export default [first === second, first.dirty, 'dirty' in second]`,
    'state.js': 'exports.ready = true',
    expected: [false, true, false],
  },
  'the order of modules that wait for one top-level await': {
    'main.js':
      "import { order } from './slow.js'\nimport './first.js'\nimport './second/main.js'\nexport default order",
    'slow.js': 'export const order = []\nawait null',
    'first.js':
      "import { order } from './slow.js'\nimport middle from './middle.js'\norder.push(`first after ${middle}`)",
    'middle.js': "import { order } from './slow.js'\norder.push('middle')\nexport default order.join()",
    'second/main.js': "import { order } from '../slow.js'\norder.push('second')",
    expected: ['middle', 'first after middle', 'second'],
  },
  'the promise that require() gives of an asynchronous module, and its error': {
    'main.js': `export default require('./late.js')
      .then(() => require('./late.js').then(({ value }) => value))
      .then((value) => require('./above.js').catch(({ message }) => [value, message]))`,
    'late.js': 'export const value = await 1',
    'above.js': "import './fails.js'",
    'fails.js': "await null\nthrow Error('no')\nexport {}",
    expected: [1, 'no'],
  },
  'a cycle that can be entered from either side': {
    'main.js': `export const never = () => import(/* webpackMode: "eager" */ './page.js')
      export default import(/* webpackMode: "eager" */ './all.js').then(({ page }) => page)`,
    'all.js': "export { page } from './page.js'\nexport { wrap } from './wrap.js'",
    'page.js': "import { wrap } from './all.js'\nexport const page = wrap()",
    'wrap.js': "export function wrap() { return 'wrapped' }",
    expected: 'wrapped',
  },
  'a name that a cycle reads from a barrel before the barrel has imported it': {
    'main.js': "import * as all from './index.js'\nexport default [all.Page, Object.keys(all)]",
    'index.js':
      "export { Page } from './page.js'\nexport * from './wrap.js'\nexport * as tools from './tools.js'",
    'page.js': "import { wrap, tools } from './index.js'\nexport const Page = wrap(tools.name())",
    'wrap.js': 'export function wrap(name) { return [name] }',
    'tools.js': "export function name() { return 'page' }",
    expected: [['page'], ['Page', 'tools', 'wrap']],
  },
}

const files = Object.values(CASES).flatMap((own, index) =>
  Object.entries(own)
    .filter(([name]) => name !== 'expected')
    .map(([name, text]) => [`src/${index}/${name}`, text]),
)
const loaders = Object.keys(CASES).map(
  (name, index) => `${JSON.stringify(name)}: () => import(/* webpackMode: "eager" */ './${index}/main.js')`,
)

describe.each(rows.filter(({ hasRegistry }) => hasRegistry))('$name with no override keeps', (bundler) => {
  let page
  const open = async () => {
    const root = createProject({ ...Object.fromEntries(files), 'src/index.js': `self.app = { ${loaders} }` })
    const build = await bundler.build(root, {
      options: { expose: ['src/*/**', '!**/main.js'], ignoreCopies: true },
    })
    expect(build.warnings.filter((text) => text.includes('unplugin-overrides'))).toEqual([])
    return openPage(build)
  }

  it.each(Object.keys(CASES))('%s', async (name) => {
    const { app } = await (page ??= open())
    expect(plain(await (await app[name]()).default)).toEqual(CASES[name].expected)
  })
})
