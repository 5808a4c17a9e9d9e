import { expect, it } from 'vitest'
import { bundlers } from '../support/bundlers.js'
import { exporting, openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'

const FILES = {
  'src/index.js': `import data, { title } from './views/data.json'
    globalThis.app = async () => [data, title, (await import('./views/lazy.json')).default]`,
  'src/views/data.json': '{ "__esModule": true, "default": "inner", "title": "shop" }',
  'src/views/lazy.json': '{ "__esModule": true, "size": 1 }',
}

it.each(bundlers.filter(({ hasRegistry }) => !hasRegistry))(
  'gives importers of JSON with an `__esModule` key what $name does',
  async (bundler) => {
    const root = createProject(FILES)
    const stock = plain(await (await openPage(await bundler.build(root, { options: false }))).app())
    const build = await bundler.build(root, { options: { expose: 'src/views/**' } })
    const { app, runtime } = await openPage(build)
    expect(plain(await app())).toEqual(stock)

    await runtime.override({ [build.id('src/views/data.json')]: exporting({ title: 'mine' }) })
    expect((await app())[1]).toBe('mine')
  },
)
