import { setTimeout as sleep } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, it } from 'vitest'
import { createPage } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

it.each(rows)('$name lets go of an override that has been replaced', async (bundler) => {
  const root = createProject({
    'src/index.js': "import view from './views/view.js'\nglobalThis.app = () => view()",
    'src/views/view.js': 'export default () => 0',
  })
  const build = await bundler.build(root, { options: { expose: 'src/views/**' } })
  const page = await createPage().load(build)
  const versions = []
  for (const n of [1, 2, 3, 4, 5]) {
    await page.runtime.override({
      [build.id('src/views/view')]: (_, exports) => {
        exports.default = () => n
        versions.push(new WeakRef(exports))
      },
    })
  }
  // A weak reference holds its target until the task ends.
  await sleep(0)
  collectGarbage()
  expect(versions.map((version) => !!version.deref())).toEqual([false, false, false, false, true])
  expect(page.app()).toBe(5)
})
