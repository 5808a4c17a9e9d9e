// The recipe in docs/recipes.md.
import { beforeAll, expect, it } from 'vitest'
import { useChromium } from '../support/site.js'
import { OPTIONS, REACT, SHOP, compileForks, expectOverrides } from './react-shop.js'
import { INSTALL_TIMEOUT, install } from './support.js'

const { visit } = useChromium()

let project
beforeAll(async () => {
  const packages = { ...REACT, 'react-scripts': '5.0.1', '@craco/craco': '7.1.0' }
  project = await install('shop', packages, { browserslist: ['>0.2%', 'not dead', 'not op_mini all'] })
  project.write({
    ...SHOP,
    'public/index.html': '<!doctype html><head><link rel="icon" href="data:,"></head><div id="root"></div>',
    'craco.config.js': `const overrides = require('unplugin-overrides/webpack')
      module.exports = { webpack: { plugins: { add: [overrides({ ${OPTIONS} })] } } }`,
    'webpack.config.js': `module.exports = require('@craco/craco').createWebpackProdConfig(require('./craco.config.js'))`,
  })
}, INSTALL_TIMEOUT)

it('builds a Create React App project, and shows forks that its own toolchain compiled', async () => {
  // With CI set, a warning fails the build.
  const settings = { CI: 'true', GENERATE_SOURCEMAP: 'false', DISABLE_ESLINT_PLUGIN: 'true' }
  expect(await project.run('craco build', settings)).toContain('Compiled successfully')
  await expectOverrides(visit, project, await compileForks(project, { output: 'build' }), 'build')
}, 300_000)

it("lets the app's own tests import the runtime", async () => {
  project.write({
    'src/runtime.test.js': `import { overrides } from 'unplugin-overrides/runtime'
      it('is a stand-in', () => expect(overrides.list()).toEqual([]))`,
  })
  expect(await project.run('craco test --runInBand --watchman=false --no-cache', { CI: 'true' })).toMatch(
    /Tests: +1 passed/,
  )
})
