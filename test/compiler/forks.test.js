import { beforeAll, describe, expect, it } from 'vitest'
import { compile, eject, formatDiagnostic } from '../../dist/compiler.js'
import { webpackLikes } from '../support/bundlers.js'
import { createPage, openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rollup } from '../support/rollup-likes.js'
import { withoutSources } from './support.js'

/** By name: the module to fork, its source, the expression that reads it as `it`, and that expression's value. */
const EVERYWHERE = {
  'imports itself': [
    'src/views/counter.js',
    `import * as self from './counter.js'
    log.push('counter')
    export let count = 0
    export const bump = () => (count++, self.count)`,
    `[it.bump(), log.filter((name) => name === 'counter').length]`,
    [1, 1],
  ],
  'sets an export in a loop': [
    'src/views/loop.js',
    'export let last\nexport function run() { for (last of [1, 2]) continue }',
    '(it.run(), it.last)',
    2,
  ],
  'has exports that cannot be listed': [
    'src/views/open.js',
    `log.push('open'); Object.assign(exports, { rate: 20 })`,
    `[it.default.rate, log.filter((name) => name === 'open').length]`,
    [20, 1],
  ],
}
const ON_WEBPACK = {
  'calls the namespace of CommonJS': [
    'src/views/label.js',
    `import * as join from 'join'; export const label = join('a', 'b')`,
    'it.label',
    'a-b',
  ],
  'exports through `this`': ['src/views/rate.js', 'this.vat = 20', 'it.default', { vat: 20 }],
  'requires a specifier with no fixed start': [
    'src/views/words/pick.js',
    `module.exports = (name) => require(name + '.json').yes`,
    `it.default('./de')`,
    'ja',
  ],
  'chooses between two modules': [
    'src/views/either.js',
    `module.exports = (short) => require(short ? 'join' : './words/de.json')`,
    '[it.default(true)(1, 2), it.default(false).yes]',
    ['1-2', 'ja'],
  ],
  'is UMD with a CommonJS branch': [
    'src/views/umd.js',
    `(function (make) { if (typeof define === 'function' && define.amd) define(make); else module.exports = make() })(() => ({ vat: 7 }))`,
    'it.default',
    { vat: 7 },
  ],
  'has no `exports`, as an ES module': [
    'src/views/free.js',
    'export default typeof exports',
    'it.default',
    'undefined',
  ],
  'imports JSON with a key named __esModule': [
    'src/views/data.js',
    `import data from '../data.json'; export default () => data`,
    'it.default()',
    { __esModule: true, default: 1 },
  ],
  'is a variant of a file': [
    'src/views/variant.js?v=2/3',
    'export default __resourceQuery',
    'it.default',
    '?v=2/3',
  ],
  'lies directly in node_modules': ['node_modules/tiny.js', 'export default 1', 'it.default', 1],
}
const REFUSED = {
  'is AMD alone': [
    'src/views/amd.js',
    `(function (make) { if (typeof define === 'function') define([], make); else self.Rate = make() })(() => ({ vat: 20 }))`,
    'it.default',
    /amd\.js:1:54: This is AMD/,
  ],
  'requires a list': [
    'src/views/list.js',
    `module.exports = () => require(['join'], () => {})`,
    'it.default',
    /This is AMD/,
  ],
  "reads the bundler's variables": [
    'src/views/where.js',
    'export default () => __webpack_public_path__',
    'it.default',
    /__webpack_public_path__ exists only inside the bundle/,
  ],
}

function buildApp(bundler, cases) {
  const entries = Object.entries(cases)
  const root = createProject({
    'src/index.js':
      entries.map(([, [request]], at) => `import * as it${at} from '../${request}'\n`).join('') +
      `globalThis.app = { ${entries.map(([name, [, , code]], at) => `"${name}": () => ${code.replaceAll('it.', `it${at}.`)}`)} }`,
    ...Object.fromEntries(entries.map(([, [request, source]]) => [request.replace(/\?.*/, ''), source])),
    'src/data.json': '{ "__esModule": true, "default": 1 }',
    'src/views/words/de.json': '{ "yes": "ja" }',
    'node_modules/join/index.js': `module.exports = (...parts) => parts.join('-')`,
  })
  return bundler.build(root, {
    options: { expose: ['src/views/**', /tiny\.js$/], sources: true, ignoreCopies: true },
  })
}

describe.each([...webpackLikes, rollup])('on $name, the unchanged fork of a module that', (bundler) => {
  const cases = bundler === rollup ? EVERYWHERE : { ...EVERYWHERE, ...ON_WEBPACK }
  const refused = bundler === rollup ? {} : REFUSED
  let build
  beforeAll(async () => void (build = await buildApp(bundler, { ...cases, ...refused })))

  async function runOverride(request, name, wrap) {
    const { files } = eject(request.replace('.js?', '?'), { manifest: build.manifest, wrap })
    const result = await compile(files, { manifest: withoutSources(build.manifest) })
    // That warning is for a bundle that Node loads, and this is a page.
    const faults = result.diagnostics
      .map(formatDiagnostic)
      .filter((text) => !text.includes("the bundle's own"))
    if (faults.length) return faults.join('\n')
    const page = createPage()
    page.run(result.script)
    await page.load(build)
    const value = plain([page.app[name]()])[0]
    expect([page.consoleErrors, page.runtime.list().some(({ overridden }) => overridden)]).toEqual([[], true])
    return value
  }

  it.each(Object.entries(cases))('%s is its original', async (name, [request, , , value]) => {
    expect(plain((await openPage(build)).app[name]())).toEqual(value)
    expect(await runOverride(request, name)).toEqual(value)
  })

  it.each(Object.entries(refused))(
    '%s is refused, and the wrapper that is advised works',
    async (name, [request, , , message]) => {
      expect(await runOverride(request, name)).toMatch(message)
      expect(await runOverride(request, name, true)).toEqual(plain([(await openPage(build)).app[name]()])[0])
    },
  )
})
