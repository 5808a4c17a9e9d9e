import { describe, expect, it } from 'vitest'
import { rows } from '../support/rows.js'
import { createPage, exporting } from '../support/page.js'
import { createProject } from '../support/project.js'

const app = (name) =>
  createProject({
    'package.json': JSON.stringify({ name }),
    'src/index.js': `import { title } from './title.js'
      globalThis.${name} = async () => [title(), (await import('./view.js')).${name}View()].join()`,
    'src/title.js': `export const title = () => '${name} title'`,
    'src/view.js': `export const ${name}View = () => '${name} view'`,
  })

describe.each(rows)('two $name apps with one layout', (bundler) => {
  const withChunkGlobal = it.runIf(bundler.hasRegistry)
  const canShare = bundler.namespacesChunks !== false
  /** Both apps' chunk global. Where they cannot share one, each has the default. */
  const common = canShare ? 'chunks' : undefined

  /** The page tells the apps' chunks apart by the digit in `publicPath`. */
  async function open(options, chunkLoadingGlobal, mode) {
    const page = createPage()
    const builds = []
    for (const [index, name] of ['shop', 'chat'].entries()) {
      builds.push(
        await bundler.build(app(name), {
          options,
          mode,
          config: { output: { chunkLoadingGlobal, publicPath: `${index}/` } },
        }),
      )
      await page.load(builds[index])
    }
    return { page, builds, shop: page.global.shop, chat: page.global.chat }
  }

  withChunkGlobal('crash without the plugin when they share the chunk global', async () => {
    const { shop, chat } = await open(false, 'chunks')
    expect(await shop()).toBe('shop title,shop view')
    await expect(chat()).rejects.toThrow('chatView is not a function')
  })

  it.each([
    ['IDs alone', {}],
    ['IDs alone, in development', {}, 'development'],
    ['overrides', { expose: 'src/{title,view}.js' }],
  ])('each run their own modules with %s', async (_, options, mode) => {
    const { shop, chat } = await open(options, common, mode)
    expect([await shop(), await chat()]).toEqual(['shop title,shop view', 'chat title,chat view'])
  })

  it('take only the overrides that are queued for their namespace', async () => {
    const { page, builds, shop, chat } = await open({ expose: 'src/{title,view}.js' }, common)
    const retitle = (runtime) =>
      runtime.override({ [builds[1].id('src/title')]: exporting({ title: () => 'mine' }) })
    page.global.__overrides__.push(['chat', retitle])
    expect([await shop(), await chat(), page.consoleErrors]).toEqual([
      'shop title,shop view',
      'mine,chat view',
      [],
    ])
  })

  withChunkGlobal('are warned of a chunk global only where their chunk IDs can be the same', async () => {
    const warningsOf = async (root, chunkLoadingGlobal) =>
      (await bundler.build(root, { config: { output: { chunkLoadingGlobal } } })).warnings
    expect(await warningsOf(app('shop'), 'chunks')).toEqual(
      canShare ? [] : [expect.stringMatching(/"chunks"[^]*Rspack 2\.3\.3/)],
    )
    if (canShare) return
    expect(await warningsOf(app('shop'), 'shopChunks')).toEqual([])
    expect(await warningsOf(app('shop'), undefined)).toEqual([])
    expect(await warningsOf(createProject({ 'src/index.js': 'self.app = 1' }), 'chunks')).toEqual([])
  })

  it.runIf(bundler.namespacesChunks)('take only their own IDs from one chunk push', async () => {
    const { page, builds, shop, chat } = await open({ expose: 'src/{title,view}.js' }, 'chunks')
    await Promise.all([shop(), chat()])
    page.global.chunks.push([
      ['overrides'],
      {
        [builds[0].id('src/title')]: exporting({ title: () => 'new title' }),
        [builds[1].id('src/view')]: exporting({ chatView: () => 'new view' }),
      },
    ])
    expect([await shop(), await chat(), page.consoleErrors]).toEqual([
      'new title,shop view',
      'chat title,new view',
      [],
    ])
  })

  withChunkGlobal('get a chunk global each from their namespace', async () => {
    const result = await bundler.build(app('shop'), { options: { namespace: 'storefront' } })
    const page = await createPage().load(result)
    expect(Object.keys(page.global).filter((name) => /Chunk/.test(name))).toEqual([
      expect.stringMatching(/storefront$/),
    ])
  })
})
