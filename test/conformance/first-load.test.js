// What exposing modules in lazy chunks adds to the first load.
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { scriptFor } from '../compiler/support.js'
import { createPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

const PARTS = [...Array(60).keys()]

function viewOf(name, parts) {
  const files = parts.map((n) => [
    `src/${name}/part${n}.js`,
    `export const part = (x) => x + ' LAZY ${name} ${n}'`,
  ])
  const imports = parts.map((n) => `import { part as part${n} } from '../${name}/part${n}.js'`)
  const view = `${imports.join('\n')}\nexport const view = (x) => [${parts.map((n) => `part${n}(x)`)}][0] + ' LAZY'`
  return Object.fromEntries([...files, [`src/views/${name}.js`, view]])
}

const appWith = (parts) =>
  createProject({
    'src/index.js': `globalThis.app = async (name) =>
      (await (name === 'a' ? import('./views/a.js') : import('./views/b.js'))).view(name)`,
    ...viewOf('a', parts),
    ...viewOf('b', parts),
  })

const firstLoad = (build) => build.scripts.map(build.read).join()

describe.each(rows)('$name', (bundler) => {
  it("moves no lazy code, and an override still reaches another chunk's modules", async () => {
    const options = { expose: 'src/views/**' }
    const few = await bundler.build(appWith([0]), { options })
    const many = await bundler.build(appWith(PARTS), { options })
    expect(firstLoad(many)).not.toContain('LAZY')
    const growth = gzipSync(firstLoad(many)).length - gzipSync(firstLoad(few)).length
    // Each importable module has its ID in the table.
    expect(growth / (2 * PARTS.length)).toBeLessThan(14)

    const page = createPage()
    const { app } = await page.load(many)
    const fork = "import { part } from '../b/part7.js'\nexport const view = part"
    const changed = new Promise((resolve) => page.runtime.on('change', resolve))
    page.run(await scriptFor({ 'src/views/a.js': fork }, many.manifest))
    await changed
    expect(plain([await app('a'), await app('b')])).toEqual(['a LAZY b 7', 'b LAZY b 0 LAZY'])
  })
})
