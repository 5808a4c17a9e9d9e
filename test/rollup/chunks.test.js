// Outputs that part modules which the bundler would keep together, and the names of chunks.
import { symlinkSync } from 'node:fs'
import { basename, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { bundlers } from '../support/bundlers.js'
import { exporting, openPage } from '../support/page.js'
import { createProject } from '../support/project.js'

const rows = bundlers.filter(({ hasRegistry }) => !hasRegistry)
const options = { expose: 'src/views/**', ignoreCopies: true }
const chunksOf = (build) => build.output.filter(({ type }) => type === 'chunk')
const chunkPerView = (id) => (id.includes('/views/') ? basename(id, '.js') : undefined)

const CYCLE = {
  'src/index.js': "import { ping } from './views/index.js'; globalThis.app = () => ping()",
  'src/views/index.js': "export { ping, name } from './ping.js'; export { pong } from './pong.js'",
  'src/views/ping.js':
    "import { pong } from './pong.js'; export const name = 'stock', ping = () => 'ping ' + pong()",
  'src/views/pong.js': "import { name } from './index.js'; export const pong = () => 'pong ' + name",
}

describe.each(rows)('$name', (bundler) => {
  const isRollup = bundler.name === 'Rollup'
  const splittings = {
    'a function': () => ({ output: { manualChunks: chunkPerView } }),
    'a function that takes no imports along': () => ({
      output: isRollup
        ? { manualChunks: chunkPerView, onlyExplicitManualChunks: true }
        : { codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: chunkPerView }] } },
      input: { preserveEntrySignatures: 'allow-extension' },
    }),
    lists: (root) => ({
      output: isRollup
        ? { manualChunks: { a: [join(root, 'src/views/ping.js')], b: [join(root, 'src/views/pong.js')] } }
        : { codeSplitting: { groups: ['ping', 'pong'].map((name) => ({ name, test: `${name}.js` })) } },
    }),
    preserveModules: () => ({
      output: { preserveModules: true },
      input: { preserveEntrySignatures: 'strict' },
    }),
  }

  describe.each(['es', 'cjs'])('in %s output', (format) => {
    it.each(Object.keys(splittings))('runs and overrides a cycle that is parted by %s', async (kind) => {
      const root = createProject(CYCLE)
      const build = await bundler.build(root, { options, format, minify: false, ...splittings[kind](root) })
      const { app, runtime, consoleErrors } = await openPage(build)
      expect(app()).toBe('ping pong stock')
      await runtime.override({ [build.id('src/views/pong')]: exporting({ pong: () => 'mine' }) })
      expect([app(), consoleErrors]).toEqual(['ping mine', []])
      expect(build.warnings.filter((warning) => warning.includes('overrides/'))).toEqual([])
    })
  })

  it('leaves a lazy manual chunk lazy, and closes no cycle of chunks', async () => {
    const root = createProject({
      'src/index.js': `import { sum } from './feature/sum.js'; import { total } from './feature/total.js'
        import { page } from './views/page.js'
        globalThis.app = () => [sum(1), total, page()]; globalThis.admin = () => import('./views/admin.js')`,
      'src/feature/sum.js': 'export const sum = (n) => n + log.length',
      'src/feature/total.js': "import { unit } from '../views/ui.js'; export const total = unit + 1",
      'src/views/ui.js': 'export const unit = log.length + 10',
      'src/views/page.js': "import { sum } from '../feature/sum.js'; export const page = () => sum(2)",
      'src/views/admin.js': "import { sum } from '../feature/sum.js'; log.push('admin'); export default sum",
    })
    const names = ['ui', 'feature', 'admin']
    const tests = names.map((name) => new RegExp(`/src/(?:views/)?${name}`))
    const output = isRollup
      ? { manualChunks: (id) => names.find((_, index) => tests[index].test(id)) }
      : { codeSplitting: { groups: names.map((name, index) => ({ name, test: tests[index] })) } }
    const build = await bundler.build(root, { options, output })
    const page = await openPage(build)
    expect([[...page.app()], page.log]).toEqual([[1, 11, 2], []])
    await page.global.admin()
    expect(page.log).toEqual(['admin'])
  })

  it('gives the same files wherever the app is, and however its packages are installed', async () => {
    async function filesWith(folderOf) {
      const packages = ['widgets', 'z-dates', 'extra'].flatMap((name) => [
        [`${folderOf(name)}/package.json`, `{ "name": "${name}", "version": "1.0.0", "type": "module" }`],
        [`${folderOf(name)}/index.js`, `log.push('${name}'); export const read = () => log.length`],
      ])
      const root = createProject({
        ...Object.fromEntries(packages),
        'src/index.js':
          "globalThis.app = () => [import('widgets'), import('z-dates'), import('./views/a.js')]",
        'src/views/a.js': "export { read } from 'widgets'",
      })
      for (const name of ['widgets', 'z-dates', 'extra'])
        if (folderOf(name) !== `node_modules/${name}`)
          symlinkSync(join(root, folderOf(name)), join(root, 'node_modules', name))
      const expose = ['src/views/**', /widgets.index/, /z-dates.index/]
      const build = await bundler.build(root, { options: { expose, shared: ['extra'] } })
      return chunksOf(build).map(({ fileName, code }) => [fileName, code])
    }
    const stores = { widgets: 'z', 'z-dates': 'a', extra: 'm' }
    expect(await filesWith((name) => `node_modules/.store/${stores[name]}/node_modules/${name}`)).toEqual(
      await filesWith((name) => `node_modules/${name}`),
    )
  })
})

it('gives a true namespace for a lazy barrel in the CommonJS output of Rollup', async () => {
  const root = createProject({
    'src/index.js': "globalThis.app = () => Promise.all([import('./views/a.js'), import('./views/b.js')])",
    'src/views/a.js': "export { word } from './word.js'",
    'src/views/b.js': "export * from './word.js'",
    'src/views/word.js': "export const word = 'stock'",
  })
  const build = await rows.find(({ name }) => name === 'Rollup').build(root, { options, format: 'cjs' })
  for (const namespace of await (await openPage(build)).app())
    expect([Object.getPrototypeOf(namespace), { ...namespace }]).toEqual([null, { word: 'stock' }])
})
