// What only overrides need of a package, in a chunk that only they fetch.
import { beforeAll, describe, expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { scriptFor } from '../compiler/support.js'
import { createPage } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

const pure = (name) => JSON.stringify({ name, type: 'module', main: 'index.js', sideEffects: false })

const FILES = {
  'node_modules/charts/package.json': pure('charts'),
  'node_modules/charts/index.js': "export const bar = () => 'ONLY_CHARTS'",
  'node_modules/legacy/package.json': '{ "name": "legacy", "main": "index.js" }',
  'node_modules/legacy/index.js': "log.push('legacy')\nmodule.exports = () => 'ONLY_LEGACY'",
  'node_modules/dates/package.json': pure('dates'),
  'node_modules/dates/index.js': "export { format } from './format.js'\nexport { add } from './add.js'",
  'node_modules/dates/format.js': "export const format = () => 'format'",
  'node_modules/dates/add.js': "export const add = () => 'UNUSED_ADD'",
  'src/money.js': "export const money = () => 'ONLY_MONEY'",
  'src/index.js': "import { view } from './view.js'\nglobalThis.app = () => view()",
  'src/view.js': "import { format } from 'dates'\nexport const view = () => format()",
}

async function withFork(build, forks) {
  const page = await createPage().load(build)
  const changed = new Promise((resolve, reject) => {
    page.runtime.on('change', resolve)
    page.runtime.on('error', reject)
  })
  page.run(await scriptFor(forks, build.manifest))
  await changed
  return page
}

describe.each(rows)('$name', (bundler) => {
  let build
  beforeAll(async () => {
    const options = { expose: 'src/view.js', lazyShared: ['charts', 'legacy', 'dates', './src/money.js'] }
    build = await bundler.build(createProject(FILES), { options })
  })
  const fork = (text) => withFork(build, { 'src/view.js': text })

  it('keeps what the app does not use out of the first load', async () => {
    expect(build.scripts.map(build.read).join()).not.toMatch(/ONLY_|UNUSED_/)
    expect(build.warnings).toEqual([])
    const page = await fork(FILES['src/view.js'].replace('format()', "format() + '!'"))
    expect([page.app(), page.fetched, page.log]).toEqual(['format!', [], []])
  })

  it('warns as it compiles that a script must wait for it, unless the original imports the same', async () => {
    const warningsFor = async (text) =>
      (await compile({ 'src/view.js': text }, { manifest: build.manifest })).diagnostics.map(
        ({ message }) => message,
      )
    expect(await warningsFor(FILES['src/view.js'])).toEqual([])
    for (const [name, from] of [
      ['bar', 'charts'],
      ['add', 'dates'],
    ])
      expect(
        await warningsFor(`import { ${name} } from '${from}'\nexport const view = () => ${name}()`),
      ).toEqual([expect.stringContaining(`"${from}" is in a lazy chunk`)])
  })

  it('fetches it for a fork that imports it', async () => {
    const { app } = await fork(`import { bar } from 'charts'
      import { add, format } from 'dates'
      import legacy from 'legacy'
      import { money } from './money.js'
      export const view = () => [bar(), add(), format(), legacy(), money()].join()`)
    expect(app()).toBe('ONLY_CHARTS,UNUSED_ADD,format,ONLY_LEGACY,ONLY_MONEY')
  })

  it.each([
    ['a statement', "import * as dates from 'dates'\nexport const view = () => namesOf(dates)"],
    ['import()', "export const view = async () => namesOf(await import('dates'))"],
  ])('gives all of a package that the app uses in part to %s', async (_, text) => {
    const { app } = await fork(`${text}\nconst namesOf = (all) => Object.keys(all).sort().join()`)
    expect(await app()).toBe('add,format')
  })

  it('gives a fork the whole of a barrel whose names are spread over lazy chunks', async () => {
    const root = createProject({
      ...FILES,
      'src/index.js': `globalThis.app = async () => (await import('./view.js')).view()
        globalThis.other = () => import('./other.js')`,
      'src/other.js': "import { add } from 'dates'\nexport const other = () => add()",
    })
    const spread = await bundler.build(root, { options: { expose: 'src/{view,other}.js' } })
    const { app } = await withFork(spread, {
      'src/view.js':
        "import * as dates from 'dates'\nexport const view = () => Object.values(dates).map((call) => call()).sort().join()",
    })
    expect(await app()).toBe('UNUSED_ADD,format')
  })
})
