import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { buildResult } from '../support/bundlers.js'
import { exporting, openPage } from '../support/page.js'
import { createProject, writeFiles } from '../support/project.js'

it.each([
  ['rollup', 'js', '// edited'],
  ['rolldown', 'ts', 'type Edited = 1'],
])('follows edits in a %s watch, even one that leaves the code as it was', async (name, extension, inert) => {
  const [{ watch }, { default: overrides }] = await Promise.all([
    import(name),
    import(`../../dist/${name}.js`),
  ])
  const view = `src/views/a.${extension}`
  const root = createProject({
    'src/index.js': `import { a } from '../${view}'; import { b } from './views/b.js'; globalThis.app = () => a + b`,
    [view]: "export const a = 'a'\n",
    'src/views/b.js': "export const b = 'b'",
  })
  const folder = join(root, 'dist')
  const watcher = watch({
    input: join(root, 'src/index.js'),
    output: { dir: folder },
    plugins: [overrides({ context: root, expose: 'src/views/**' })],
  })
  onTestFinished(() => watcher.close())
  let build
  watcher.on('event', ({ code }) => {
    if (code === 'BUNDLE_END')
      build = buildResult({ root, folder, scripts: ['index.js'], errors: [], format: 'es' })
  })
  const hash = () => build?.manifest.modules['src/views/a'].hash
  /** It writes until the build follows, as a watcher can miss an edit just after a build. */
  async function edit(source) {
    const before = hash()
    await expect
      .poll(() => (hash() !== before ? true : (writeFiles(root, { [view]: source }), false)), {
        interval: 500,
        timeout: 60_000,
      })
      .toBe(true)
  }

  await expect.poll(hash, { timeout: 60_000 }).toBeDefined()
  await edit(`export const a = 'a'\n${inert}`)
  await edit("export const a = 'A'\n")
  const { app, runtime } = await openPage(build)
  expect(app()).toBe('Ab')
  await runtime.override({ [build.id('src/views/b')]: exporting({ b: '!' }) })
  expect(app()).toBe('A!')
})
