// Function declarations exist before any module has run, so a cycle can call them early. A fork must allow that too.
import { beforeAll, describe, expect, it } from 'vitest'
import { ejectAll, scriptFor } from '../compiler/support.js'
import { bundlers } from '../support/bundlers.js'
import { createPage } from '../support/page.js'
import { createProject } from '../support/project.js'

const FILES = {
  'src/index.js':
    "import { page, label } from './views/index.js'; globalThis.app = () => [page, label()].join()",
  'src/views/index.js':
    "export * from './page.js'; export { wrap, label } from './wrap.js'; log.push('index')",
  'src/views/page.js': `import '../early.js'; import { wrap } from './index.js'
    log.push('page'); export const page = wrap('page')`,
  'src/early.js': "import { wrap } from './views/index.js'; log.push(wrap('early'))",
  'src/views/wrap.js': `import { open } from './open.js'; import { close } from '../close.js'
    log.push('wrap')
    export function wrap(text) { return open() + text + close() }
    export const label = () => 'label'`,
  'src/views/open.js': "log.push('open'); export function open() { return '[' }",
  'src/close.js': "log.push('close'); export function close() { return ']' }",
}
const ORDER = ['page', 'open', 'close', 'wrap', 'index']

describe.each(bundlers.filter(({ hasRegistry }) => !hasRegistry))('$name', (bundler) => {
  let build
  let forks
  beforeAll(async () => {
    const options = { expose: 'src/views/**', sources: true, ignoreCopies: true }
    build = await bundler.build(createProject(FILES), { options })
    forks = ejectAll(build.manifest)
  })
  async function observe(folder) {
    const page = createPage()
    if (folder) page.run(await scriptFor(folder, build.manifest))
    await page.load(build)
    return [page.app(), page.log, page.consoleErrors]
  }
  const stock = ['[page],label', ['[early]', ...ORDER], []]

  it('lets a cycle call a function that calls modules which have not begun', async () => {
    expect(await observe()).toEqual(stock)
  })

  it('runs forks of the cycle in the order of their originals', async () => {
    expect(await observe(forks)).toEqual(stock)
  })

  it.each(['index', 'page', 'wrap', 'open'])('runs a fork of %s alone', async (name) => {
    const file = `src/views/${name}.js`
    expect(await observe({ [file]: forks[file] })).toEqual(stock)
  })

  it("gives the cycle an edited fork's function, not the original's", async () => {
    const file = 'src/views/wrap.js'
    const edited = { ...forks, [file]: forks[file].replace('+ text +', '+ text.toUpperCase() +') }
    expect(await observe(edited)).toEqual(['[PAGE],label', ['[EARLY]', ...ORDER], []])
  })
})
