import { expect, it } from 'vitest'
import { ejectAll, scriptFor } from '../compiler/support.js'
import { createPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

const FILES = {
  'src/index.js': `import * as icons from './views/icons.js'
    import * as sizes from './sizes.js'
    import { all, passedOn } from './views/all.js'
    const describe = (namespace) => [Object.keys(namespace), Object.isFrozen(namespace), 'toString' in namespace]
    globalThis.app = () => [all.icons === icons, all.sizes === sizes, passedOn === icons, describe(all.icons), describe(all.sizes)]`,
  'src/views/all.js': `import * as icons from './icons.js'
    import * as sizes from '../sizes.js'
    export * as passedOn from './icons.js'
    export const all = { icons, sizes }`,
  'src/views/icons.js': "export const star = '*'",
  'src/sizes.js': 'export const small = 1',
}

it.each(rows)('a fork hands on the namespace objects that its original does, on $name', async (bundler) => {
  const options = { expose: 'src/views/**', sources: true, ignoreCopies: true }
  const build = await bundler.build(createProject(FILES), { options })
  async function observe(folder) {
    const page = createPage()
    if (folder) page.run(await scriptFor(folder, build.manifest))
    return plain((await page.load(build)).app())
  }
  const stock = await observe()
  const forks = ejectAll(build.manifest)
  expect(stock.slice(0, 3)).toEqual([true, true, true])
  expect(await observe(forks)).toEqual(stock)

  const [, , , [names]] = await observe({
    ...forks,
    'src/views/icons.js': "export const star = '*', moon = ')'",
  })
  expect(names.sort()).toEqual(['moon', 'star'])
})
