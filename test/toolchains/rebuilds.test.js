import { readFileSync, readdirSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping'
import { describe, expect, it, onTestFinished } from 'vitest'
import { moduleId } from '../../dist/index.js'
import { fixtures } from '../support/fixtures.js'
import { exporting, openPage } from '../support/page.js'
import { copyFixture, writeFiles } from '../support/project.js'
import { rows } from '../support/rows.js'
import { expectSwap, options, smallApp } from './small-app.js'

const contents = ({ folder, read }) =>
  Object.fromEntries(readdirSync(folder).map((file) => [file, read(file)]))

/** Bundlers distrust a file that is as new as the build. */
function backdate(root) {
  const past = new Date(Date.now() - 60_000)
  for (const file of ['.', ...readdirSync(root, { recursive: true })])
    utimesSync(join(root, file), past, past)
  return root
}

/** Returns a function that writes files and gives the first build that `ready` accepts. */
async function watch(bundler, root, settings) {
  let notify
  const config = await bundler.configure(backdate(root), settings)
  const watching = (await bundler.load())(config).watch(
    { aggregateTimeout: 20, ignored: /dist-/ },
    (error, stats) => notify(error, stats),
  )
  onTestFinished(() => new Promise((resolve) => watching.close(resolve)))
  return (files, ready = () => true) =>
    new Promise((resolve, reject) => {
      notify = (error, stats) => {
        if (error) return reject(error)
        const build = bundler.result(stats, { allowErrors: true })
        if (ready(build)) resolve(build)
      }
      writeFiles(root, files)
    })
}

describe.each(rows.filter(({ entryPoint }) => /^(webpack|rspack)$/.test(entryPoint)))('$name', (bundler) => {
  it.each(['production', 'development'])(
    'keeps IDs, table and manifest right through watch rebuilds in %s',
    async (mode) => {
      const root = smallApp({
        'src/index.js':
          "globalThis.app = () => import('./views/view').then((view) => view.text() + ' ' + view.SIZE)",
      })
      const rebuild = await watch(bundler, root, { options, mode })
      const first = await rebuild({})
      await expectSwap(await openPage(first), first)

      // Only a lazy chunk changes, but the table in the entry chunk must follow.
      const second = await rebuild(
        {
          'src/views/size.js': 'export const size = 3',
          'src/views/view.js':
            "import { word } from '../words'; import { size } from './size'\nexport const SIZE = size, text = () => word",
        },
        ({ manifest }) => manifest.modules['src/views/size'],
      )
      const page = await openPage(second)
      expect(page.runtime.release).toBe(second.manifest.release)
      await expectSwap(page, second)
      await page.runtime.override({ [second.id('src/views/size')]: exporting({ size: 4 }) })
      expect(await page.app()).toBe('not stock 4')

      const third = await rebuild(
        { 'src/views/size.js': '// a comment\nexport const size = 3' },
        ({ manifest }) => manifest.release !== second.manifest.release,
      )
      expect((await openPage(third)).runtime.release).toBe(third.manifest.release)
      expect(third.manifest).toEqual((await bundler.build(root, { options, mode })).manifest)
    },
  )

  it('follows in watch mode when a new module lengthens the ID of an old one', async () => {
    const short = { namespace: 'shop', hashDigest: 'hex', hashDigestLength: 4 }
    let n = 0
    while (moduleId(`src/m${n}`, short) !== moduleId('src/words', short)) n++
    const root = smallApp()
    const rebuild = await watch(bundler, root, { options: short, mode: 'development' })
    await rebuild({})
    const entry = `import { other } from './m${n}'; import { text } from './views/view'\nglobalThis.app = () => text() + other`
    const build = await rebuild(
      { [`src/m${n}.js`]: "export const other = '!'", 'src/index.js': entry },
      ({ manifest }) => manifest.modules[`src/m${n}`],
    )
    expect((await openPage(build)).app()).toBe('stock!')
    expect(build.read('main.js')).toContain(build.id('src/words'))
  })

  it('gives the same output from a warm persistent cache, and follows a changed option', async () => {
    const root = backdate(copyFixture('shop'))
    const directory = join(root, '.cache')
    const cache =
      bundler.entryPoint === 'rspack'
        ? { type: 'persistent', storage: { type: 'filesystem', directory } }
        : { type: 'filesystem', cacheDirectory: directory }
    const isRspack1 = (await bundler.load()).rspackVersion?.startsWith('1.')
    const caching = isRspack1 ? { cache: true, experiments: { cache } } : { cache }
    let built
    const counter = {
      apply: (compiler) =>
        compiler.hooks.done.tap(
          'count',
          (stats) =>
            void (built = stats
              .toJson({ all: false, modules: true, cachedModules: true, orphanModules: true })
              .modules.filter((module) => module.built).length),
        ),
    }
    const build = (more) =>
      bundler.build(root, {
        options: { ...fixtures.shop, ...more },
        config: { ...caching, plugins: [counter] },
      })
    const fresh = (more) => bundler.build(root, { options: { ...fixtures.shop, ...more } })

    const cold = await build()
    const builtCold = built
    const warm = await build()
    expect(built).toBeLessThan(builtCold / 2)
    expect([contents(warm), warm.warnings]).toEqual([contents(cold), cold.warnings])
    for (const change of [{ namespace: 'outlet' }, { expose: 'src/views/card.js' }, { shared: ['dates'] }]) {
      expect(contents(await build(change))).toEqual(contents(await fresh(change)))
    }
  })

  it('changes a content hash just when the bytes change', async () => {
    const root = copyFixture('shop')
    const config = {
      output: { filename: '[name].[contenthash].js', chunkFilename: '[name].[contenthash].js' },
      optimization: {
        runtimeChunk: true,
        realContentHash: false,
        splitChunks: {
          cacheGroups: { vendor: { test: /node_modules/, name: 'vendor', chunks: 'all', enforce: true } },
        },
      },
    }
    const build = async (more) =>
      contents(await bundler.build(root, { options: { ...fixtures.shop, manifest: false, ...more }, config }))
    const before = await build()
    writeFiles(root, {
      'src/views/card.js': readFileSync(join(root, 'src/views/card.js'), 'utf8').replace('= 3', '= 4'),
    })
    const edited = await build()
    const vendor = (files) => Object.keys(files).find((name) => name.startsWith('vendor'))
    expect(vendor(edited)).toBe(vendor(before))
    for (const files of [edited, await build({ hashDigestLength: 9 }), await build({ keep: [] })]) {
      expect(Object.keys(files)).not.toEqual(Object.keys(before))
      for (const name of Object.keys(files).filter((file) => file in before))
        expect(files[name]).toBe(before[name])
    }
  })

  it.each([
    ['as written', {}],
    [
      'after a loader',
      { module: { rules: [{ test: /\.js$/, loader: 'swc-loader', options: { jsc: { target: 'es5' } } }] } },
    ],
  ])('maps an error in an exposed module to its line, %s', async (_, config) => {
    const view =
      "import { word } from '../words'\nexport const SIZE = 3\n\nexport const text = () => {\n  log.push(word)\n  throw new Error('here')\n}"
    const build = await bundler.build(smallApp({ 'src/views/view.js': view }), {
      options,
      config: { ...config, devtool: 'source-map' },
    })
    const { app } = await openPage(build)
    const [, line, column] = /main\.js:(\d+):(\d+)/.exec(
      await Promise.resolve()
        .then(app)
        .catch((error) => error.stack),
    )
    const place = originalPositionFor(new TraceMap(build.read('main.js.map')), {
      line: Number(line),
      column: column - 1,
    })
    expect([place.source.replace(/.*src\//, ''), place.line]).toEqual(['views/view.js', 6])
  })
})
