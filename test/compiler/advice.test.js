import { join } from 'node:path'
import { expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { rspack } from '../support/bundlers.js'
import { createPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { vite } from '../support/rollup-likes.js'

const APP = {
  'src/index.js': `import card from './views/card.js'; import { secret } from './lib/secret.js'
    globalThis.app = { card: () => card(), secret }`,
  'src/views/card.js': `import { writable } from 'kit/store'; import { half } from '@/lib/maths.js'; import { one } from '../../top.js'
    export default () => [writable(), half(one)]`,
  'src/lib/maths.js': 'export const half = (n) => n / 2, double = (n) => n * 2',
  'src/lib/secret.js': 'export const secret = () => "secret"',
  'src/lib/spare.js': 'export const spare = "spare"',
  'top.js': 'export const one = 1, two = 2',
  'node_modules/kit/package.json': JSON.stringify({
    name: 'kit',
    exports: { './store': './src/store/client.js', './motion': './src/motion/client.js' },
  }),
  'node_modules/kit/src/store/client.js': 'export const writable = () => "w", readable = () => "r"',
  'node_modules/kit/src/motion/client.js': 'export const spring = () => "s"',
}
const FORK = `import { readable } from 'kit/store'
  import { spring } from 'kit/motion'
  import { double } from '@/lib/maths.js'
  import { secret } from '../lib/secret.js'
  import { spare } from '@/lib/spare'
  import { two } from '../../top.js'
  export default () => [readable(), spring(), double(two), secret(), spare]`

it.each([rspack, vite])('gives entries for `shared` that mend the fork on $name', async (bundler) => {
  const root = createProject(APP)
  const resolve = { alias: { '@': join(root, 'src') } }
  const attempt = async (shared) => {
    const build = await bundler.build(root, {
      options: { expose: 'src/views/**', shared },
      config: { resolve },
      vite: { resolve },
    })
    return { build, ...(await compile({ 'src/views/card.js': FORK }, build)) }
  }
  const advised = (await attempt([])).diagnostics.map(
    ({ message }) => /add "(.+?)" to the plugin's `shared`/i.exec(message)[1],
  )
  expect(advised).toEqual([
    'kit/store',
    'kit/motion',
    'src/lib/maths',
    expect.stringMatching(/^src\/lib\/secret/),
    'src/lib/spare',
    './top',
  ])

  const { build, script, diagnostics } = await attempt(advised)
  expect(diagnostics).toEqual([])
  const page = createPage()
  page.run(script)
  expect(plain((await page.load(build)).app.card())).toEqual(['r', 's', 4, 'secret', 'spare'])
})
