import { describe, expect, it } from 'vitest'
import { check } from '../../dist/compiler.js'
import { scriptFor } from '../compiler/support.js'
import { createPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

const installed = (folder, name, version, code) => ({
  [`${folder}/${name}/package.json`]: JSON.stringify({ name, version, main: 'index.js' }),
  [`${folder}/${name}/index.js`]: code,
})
const label = (text) => `export const label = () => '${text}'`
const twice = (name, otherVersion) => ({
  ...installed('node_modules', name, '2.0.0', label('own')),
  ...installed('node_modules/shell/node_modules', name, otherVersion, label('nested')),
})
const importAll = ['versions', 'same', 'half']
  .map((name) => `import { label as ${name} } from '${name}'\n`)
  .join('')

describe.each(rows)('$name, with an exposed package installed twice,', (bundler) => {
  it('overrides both copies, or says which it leaves', async () => {
    const root = createProject({
      'package.json': '{ "name": "shop", "dependencies": { "versions": "2", "same": "2", "half": "2" } }',
      ...twice('versions', '1.0.0'),
      ...twice('same', '2.0.0'),
      ...twice('half', '1.0.0'),
      ...installed(
        'node_modules',
        'shell',
        '1.0.0',
        `${importAll}export const nested = () => [versions(), same(), half(log.push(1))]`,
      ),
      'node_modules/shell/node_modules/half/index.js':
        'export const label = (count) => log.push(count) && `nested`',
      'src/index.js': `${importAll}import { nested } from 'shell'\nself.app = () => [versions(), same(), half(), ...nested()]`,
    })
    const expose = ['node_modules/versions/**', 'node_modules/same/**', /(?<!shell)\/node_modules\/half\//]
    const build = await bundler.build(root, { options: { expose } })
    const { manifest } = build
    const folderOf = (...names) =>
      Object.fromEntries(names.map((name) => [`${name}/index.js`, label('mine')]))
    const warningsOf = async (...names) =>
      (await check(folderOf(...names), { manifest })).diagnostics.map(({ message }) => message)

    expect(await warningsOf('versions')).toEqual([
      expect.stringMatching(/2 installed copies.*\nOverride versions@1.0.0\/index.js too/),
    ])
    for (const name of ['same', 'half'])
      expect(await warningsOf(name)).toEqual([
        expect.stringMatching(/2 installed copies.*\nTo reach every importer/),
      ])
    expect(await warningsOf('versions', 'versions@1.0.0')).toEqual([])

    const page = createPage()
    page.run(await scriptFor(folderOf('versions', 'versions@1.0.0'), manifest))
    await page.load(build)
    expect(plain(page.app())).toEqual(['mine', 'own', 'own', 'mine', 'nested', 'nested'])
  })
})
