import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { moduleId } from '../../dist/index.js'
import { rows } from '../support/rows.js'
import { buildFixture, fixtures } from '../support/fixtures.js'
import { exporting, openPage } from '../support/page.js'
import { copyFixture, createProject, repository, scratchFolder, writeFiles } from '../support/project.js'

const importable = ({ manifest }) =>
  Object.entries(manifest.modules).filter(([, module]) => module.importable)
const contents = ({ folder, read }) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((file) => file.includes('.'))
      .map((file) => [file, read(file)]),
  )

/** Two logical paths with the same four-digit ID. */
function collidingPaths(options) {
  const seen = new Map()
  for (let n = 0; ; n++) {
    const id = moduleId(`src/m${n}`, options)
    if (seen.has(id)) return [seen.get(id), `src/m${n}`]
    seen.set(id, `src/m${n}`)
  }
}

it('every bundler describes the same release', async () => {
  for (const name of Object.keys(fixtures)) {
    const [first, ...others] = await Promise.all(rows.map((bundler) => buildFixture(bundler, name)))
    for (const other of others) {
      expect(importable(other)).toEqual(importable(first))
      expect(other.manifest.release).toBe(first.manifest.release)
    }
  }
})

describe.each(rows)('$name', (bundler) => {
  let build
  beforeAll(async () => {
    build = await buildFixture(bundler, 'shop')
  })

  it('writes a sorted manifest in which every ID is the formula', () => {
    const { format, namespace, modules } = build.manifest
    expect([format, namespace]).toEqual([1, 'shop'])
    expect(modules['src/views/card']).toMatchObject({
      id: 'oaje-Os4',
      exposed: true,
      exports: ['COLUMNS', 'default'],
    })
    expect(modules.dates).toMatchObject({
      exposed: false,
      importable: true,
      exports: ['addDays', 'format'],
      partial: true,
    })
    expect(Object.keys(modules)).toEqual(Object.keys(modules).sort())
    for (const [path, { id }] of importable(build)) expect(id).toBe(moduleId(path, { namespace }))
    expect(build.read('overrides.manifest.json')).not.toMatch(new RegExp(`${repository}|"source"`))
  })

  it('gives the same bytes in another folder', async () => {
    // At the same depth, as the plugin lies outside the project here, and Rspack hashes the way to it into chunk IDs.
    const elsewhere = copyFixture('shop', `${scratchFolder()} another [folder] größe`)
    expect(contents(await bundler.build(elsewhere, { options: fixtures.shop }))).toEqual(contents(build))
  })

  it('keeps IDs and the release through unrelated edits and another import order', async () => {
    const root = copyFixture('shop')
    const lines = readFileSync(join(root, 'src/index.js'), 'utf8').split('\n')
    const imports = lines.filter((line) => line.startsWith('import')).reverse()
    const entry = ["import('./extra.js')", ...imports, ...lines.filter((line) => !line.startsWith('import'))]
    writeFiles(root, { 'src/extra.js': 'log.push(1)', 'src/index.js': entry.join('\n') })
    const edited = await bundler.build(root, { options: fixtures.shop })
    expect(edited.manifest.modules).toMatchObject(build.manifest.modules)
    expect(edited.manifest.release).toBe(build.manifest.release)
  })

  it('has the same IDs in development, where overrides work too', async () => {
    const development = await buildFixture(bundler, 'shop', { mode: 'development' })
    const ids = (result) => importable(result).map(([path, { id, exports }]) => [path, id, exports])
    expect(ids(development)).toEqual(ids(build))
    const { app, runtime } = await openPage(development)
    await runtime.override({ 'oaje-Os4': exporting({ default: () => 'mine' }) })
    expect([app.shelf(), app.columns()]).toEqual(['shelf of mine', 3])
  })

  it('with `sources`, carries the same text and hash for any line ending', async () => {
    const root = copyFixture('shop')
    const source = readFileSync(join(root, 'src/views/card.js'), 'utf8')
    writeFiles(root, { 'src/views/card.js': `\uFEFF${source.replaceAll('\n', '\r\n')}` })
    const { manifest } = await bundler.build(root, { options: { ...fixtures.shop, sources: true } })
    expect(manifest.modules['src/views/card'].source).toBe(source)
    expect(manifest.modules['src/store'].source).toBeUndefined()
    expect(manifest.release).toBe(build.manifest.release)
  })

  const tiny = (files, options, rest) =>
    bundler.build(
      createProject({
        'src/index.js': Object.keys(files)
          .map(
            (file, index) =>
              `import * as m${index} from '../${file}'; (globalThis.app ??= []).push(m${index})`,
          )
          .join('\n'),
        ...files,
      }),
      { options, ...rest },
    )

  it("keeps a moved file's ID with `mapping`, and writes the manifest where it is told", async () => {
    const moved = await tiny(
      { 'src/tiles/product.js': 'export default 1' },
      { expose: /tiles/, mapping: { 'src/tiles/product': 'src/views/card' }, manifest: 'meta/release.json' },
    )
    expect(JSON.parse(moved.read('meta/release.json')).modules['src/views/card']).toMatchObject({
      id: 'oaje-Os4',
      file: 'src/tiles/product.js',
    })
    expect(moved.manifest).toBeUndefined()
  })

  it('adds no runtime without `expose`, and no manifest when told not to', async () => {
    const plain = await tiny({ 'src/a.js': 'export default 1' }, { manifest: false })
    expect(Object.keys(contents(plain))).toHaveLength(1)
    expect(Object.values(contents(plain)).join()).not.toContain('overrides')
  })

  it('works with IDs that look like numbers', async () => {
    const options = { namespace: 'shop', hashDigest: 'hex', hashDigestLength: 4 }
    const pool = [...Array(2000).keys()].map((n) => `src/m${n}`)
    const paths = [/^[1-9]\d+$/, /^0\d+$/, /^\de\d+$/].map((shape) =>
      pool.find((path) => shape.test(moduleId(path, options))),
    )
    const buildAll = () =>
      tiny(Object.fromEntries(paths.map((path) => [`${path}.js`, 'export const value = 1'])), {
        ...options,
        expose: 'src/m*',
      })
    if (bundler.keepsLeadingZero === false) {
      await expect(buildAll()).rejects.toThrow(/as the number[^]*hashDigestLength/)
      paths.splice(1, 1)
    }
    const numeric = await buildAll()
    const wrap = (id) => [id, (module, exports, require) => void (exports.value = require(id).value + 1)]
    const { app } = await openPage(numeric, (runtime) =>
      runtime.override(Object.fromEntries(paths.map(numeric.id).map(wrap))),
    )
    expect([...app.map(({ value }) => value)]).toEqual(paths.map(() => 2))
  })

  describe('reports', () => {
    const short = { namespace: 'shop', hashDigest: 'hex', hashDigestLength: 4 }
    const [first, second] = collidingPaths(short)
    const pair = { [`${first}.js`]: 'export default 1', [`${second}.js`]: 'export default 2' }
    const errorsOf = async (...parameters) =>
      (await tiny(...parameters, { allowErrors: true })).errors.join('\n')

    it('two exposed modules with one ID', async () => {
      const errors = await errorsOf(pair, { ...short, expose: 'src/m*' })
      for (const part of [`"${first}"`, `"${second}"`, 'hashDigestLength']) expect(errors).toContain(part)
    })

    it('nothing when only one of them is exposed', async () => {
      const result = await tiny(pair, { ...short, expose: first }, { mode: 'development' })
      expect(result.id(first)).toBe(moduleId(first, short))
      expect([...(await openPage(result)).app.map((module) => module.default)]).toEqual([1, 2])
    })

    it('two exposed files with one path', async () => {
      const errors = await errorsOf(
        { 'src/a.js': 'export default 1', 'src/a/index.js': 'export default 2' },
        { expose: ['src/a.js', 'src/a'] },
      )
      expect(errors).toContain('src/a.js and src/a/index.js are both exposed as "src/a"')
    })

    it('a shared package that is not installed', async () => {
      const errors = await errorsOf(
        { 'src/a.js': 'export default 1' },
        { expose: 'src/a.js', shared: 'not-installed' },
      )
      expect(errors).toContain('"not-installed" is in the `shared` option')
    })

    it('a pattern that matches nothing', async () => {
      const { warnings } = await tiny({ 'src/a.js': 'export default 1' }, { expose: ['src/a.js', 'scr/**'] })
      expect(warnings).toEqual([expect.stringContaining('pattern scr/** matches no script')])
    })

    it('an option that does nothing without `expose`', async () => {
      const { warnings } = await tiny({ 'src/a.js': 'export default 1' }, { shared: 'react', keep: [] })
      expect(warnings).toEqual([expect.stringContaining('`shared` does nothing without `expose`')])
    })

    it('a top-level copy, with its place and remedy, but not in an entry', () => {
      expect(build.manifest.modules['src/views/card'].copiedBy).toEqual(['src/frame.js'])
      expect(build.warnings).toEqual([
        expect.stringMatching(/src\/frame\.js:5:23: this copies "default" of src\/views\/card[^]*`expose`/),
      ])
    })

    it('a copy made through a barrel, unless it is silenced', async () => {
      const files = {
        'src/user.js': "import { Card } from './barrel.js'\n\nexport const cards = [Card]",
        'src/barrel.js': "export * from './card.js'",
        'src/card.js': 'export const Card = () => 1',
      }
      const warnings = async (ignoreCopies) =>
        (await tiny(files, { expose: 'src/card.js', ignoreCopies })).warnings
      expect(await warnings()).toEqual([expect.stringContaining('src/user.js:3:23')])
      expect(await warnings('src/user.js')).toEqual([])
    })
  })
})
