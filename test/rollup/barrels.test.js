// Exposed barrels, whose names a scope-hoisted bundle would otherwise link straight to where they are declared.
import { describe, expect, it } from 'vitest'
import { compile, formatDiagnostic } from '../../dist/compiler.js'
import { bundlers } from '../support/bundlers.js'
import { exporting, openPage } from '../support/page.js'
import { createProject } from '../support/project.js'

const options = { expose: 'src/views/**', ignoreCopies: true }

describe.each(bundlers.filter(({ hasRegistry }) => !hasRegistry))('$name', (bundler) => {
  const tiny = (files) => bundler.build(createProject(files), { options })
  const counting = "import { count, bump } from './views/index.js'; globalThis.app = () => (bump(), count)"

  it('tells the build and the author of an override about a re-export that cannot be replaced', async () => {
    const source = "export * from '../counter.js'\nexport { count } from '../counter.js'"
    const { warnings, manifest, ...build } = await tiny({
      'src/index.js': counting,
      'src/views/index.js': source,
      'src/counter.js': 'export let count = 0; export const bump = () => count++',
    })
    expect(warnings).toEqual([
      expect.stringMatching(/src\/views\/index.js cannot change "count".*Expose src\/counter.js too/),
    ])
    expect((await openPage({ ...build, manifest })).app()).toBe(1)

    const report = async (text) =>
      (await compile({ 'src/views/index.js': text }, { manifest })).diagnostics.map(formatDiagnostic)
    expect(await report('export const count = 5')).toEqual([
      expect.stringMatching(/warning: .* will not see this "count"/),
    ])
    expect([await report(source), await report('export const bump = () => {}')]).toEqual([[], []])
  })

  it('keeps a value that a cycle reads early inside a call', async () => {
    const build = await tiny({
      'src/index.js':
        "import './views/limit.js'; import { page } from './views/index.js'; globalThis.app = () => page",
      'src/views/index.js': "export * from './page.js'; export * from './inner.js'",
      'src/views/inner.js': "export { LIMIT } from './limit.js'",
      'src/views/limit.js': 'export const LIMIT = 3',
      'src/views/page.js': `import { LIMIT } from './index.js'
        const limits = { get: () => LIMIT }
        export const page = [1].map(() => limits.get()).join()`,
    })
    expect((await openPage(build)).app()).toBe('3')
  })

  it('follows a name that CommonJS changes later, and replaces its other names', async () => {
    const build = await tiny({
      'src/index.js': counting,
      'src/views/index.js': "export { count, bump } from '../counter.cjs'",
      'src/counter.cjs': 'exports.count = 0; (function () { exports.bump = () => exports.count++ })()',
    })
    expect(build.manifest.modules['src/views'].unreplaceable).toEqual(['count'])
    const { app, runtime } = await openPage(build)
    expect([app(), app()]).toEqual([1, 2])
    await runtime.override({ [build.id('src/views')]: exporting({ bump() {} }) })
    expect(app()).toBe(2)
  })

  it('warns of the names that `export *` takes from CommonJS', async () => {
    const build = await tiny({
      'src/index.js': counting,
      'src/views/index.js': "export * from '../counter.cjs'",
      'src/counter.cjs': 'exports.count = 0; exports.bump = () => exports.count++',
    })
    expect(build.warnings).toEqual([
      expect.stringMatching(/`export \*` takes from src\/counter.cjs.*by name/),
    ])
    expect((await openPage(build)).app()).toBe(1)
  })

  it.each([['one'], ['one', 'two']])(
    'has the names of CommonJS in the namespace of a barrel: %s %s',
    async (...names) => {
      const root = createProject({
        'src/index.js':
          "import * as all from './views/index.js'; globalThis.app = () => Object.entries(all).sort().join()",
        'src/views/index.js': names.map((name) => `export * from '../${name}.cjs'`).join('\n'),
        'src/one.cjs': 'Object.assign(exports, { one: 1 })',
        'src/two.cjs': 'Object.assign(exports, { two: 2 })',
      })
      const build = await bundler.build(root, { options: { expose: 'src/views/**' } })
      expect((await openPage(build)).app()).toBe(names.length > 1 ? 'one,1,two,2' : 'one,1')
    },
  )

  it('replaces a name from a barrel in its cycle, when that always runs first', async () => {
    const build = await tiny({
      'src/index.js': "import { size } from './views/index.js'; globalThis.app = () => size",
      'src/views/index.js': "export * from '../parts.js'",
      'src/parts.js': "import './views/index.js'; export * from './more.js'",
      'src/more.js': "export const size = Number('3')",
    })
    const { app, runtime } = await openPage(build)
    expect(app()).toBe(3)
    await runtime.override({ [build.id('src/views')]: exporting({ size: 4 }) })
    expect([app(), build.warnings]).toEqual([4, []])
  })

  it('gives a name through two barrels that `export *` from each other', async () => {
    const build = await tiny({
      'src/index.js': "import './all.js'",
      'src/all.js': "export * from './views/index.js'; export * from './parts.js'",
      'src/views/index.js': "export * from '../all.js'",
      'src/parts.js':
        "import { size as own } from './views/index.js'; export const size = Number('3'); globalThis.app = () => own",
    })
    expect((await openPage(build)).app()).toBe(3)
  })

  it('gives a name that is declared only after the barrel has run, in a cycle with it', async () => {
    const build = await tiny({
      'src/index.js': "import './parts.js'; import { size } from './views/index.js'; globalThis.app = size",
      'src/views/index.js': "export * from '../parts.js'",
      'src/parts.js': "import './views/index.js'; export * from './more.js'; export const size = Number('3')",
      'src/more.js': 'export {}',
    })
    expect((await openPage(build)).app).toBe(3)
  })
})
