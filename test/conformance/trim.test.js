// An imported namespace, such as zod's `z`, with and without the `trim` option.
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { compile, formatDiagnostic } from '../../dist/compiler.js'
import { ejectAll, scriptFor } from '../compiler/support.js'
import { createPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

const unread = [...Array(60).keys()].map((n) => `export const rule${n} = () => 'UNREAD ${n}'`)
const FILES = {
  'node_modules/schema/package.json':
    '{ "name": "schema", "type": "module", "main": "index.js", "sideEffects": false }',
  'node_modules/schema/index.js':
    "import * as z from './all.js'\nexport * from './all.js'\nexport { z, z as default }",
  'node_modules/schema/all.js':
    "export * from './types.js'\nexport * as iso from './iso.js'\nexport const own = () => 'own'",
  'node_modules/schema/types.js': [
    "export const text = () => 'text'",
    'export const limits = { most: 9 }',
    ...unread,
  ].join('\n'),
  'node_modules/schema/iso.js': "export const date = () => 'date'\nexport const time = () => 'UNREAD time'",
  'src/index.js': `import { card } from './views/card.js'
    globalThis.app = async () => [card(), (await import('./views/page.js')).page()]`,
  'src/views/card.js':
    "import { z } from 'schema'\nexport const card = () => [z.text(), z.limits.most, z.own()]",
  'src/views/page.js': `import z from 'schema'
    import * as all from 'schema'
    export const page = () => [z.iso.date(), all.iso.date(), all.text()]`,
}
const STOCK = [
  ['text', 9, 'own'],
  ['date', 'date', 'text'],
]

const codeOf = ({ folder }) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.js'))
    .map((file) => readFileSync(join(folder, file), 'utf8'))
    .join()

async function observe(build, script) {
  const page = createPage()
  page.run(script)
  const seen = plain(await (await page.load(build)).app())
  expect([page.consoleErrors, page.runtime.list().some(({ overridden }) => overridden)]).toEqual([[], true])
  return seen
}

describe.each(rows)('$name', (bundler) => {
  let whole, trimmed
  beforeAll(async () => {
    const root = createProject(FILES)
    const options = { expose: 'src/views/**', sources: true }
    whole = await bundler.build(root, { options })
    trimmed = await bundler.build(root, { options: { ...options, trim: true } })
  })
  const card = (body) => ({
    'src/views/card.js': `import { z } from 'schema'\nexport const card = () => ${body}`,
  })

  it('warns of a large namespace that is kept whole, and keeps only what is read with `trim`', () => {
    expect(whole.warnings).toContainEqual(
      expect.stringMatching(
        /src\/views\/card.js imports "z" from "schema", which keeps all 64 [^]* read 3[^]*trim: true/,
      ),
    )
    expect(trimmed.warnings).toEqual([])
    // Early webpack keeps the inner namespace, as the `this` of a call.
    const unused = bundler.name === 'webpack 5.75' ? /UNREAD \d/ : /UNREAD/
    expect([whole, trimmed].map((build) => unused.test(codeOf(build)))).toEqual([true, false])
    expect(trimmed.manifest.modules.schema).toMatchObject({
      exports: ['default.iso.date', 'iso.date', 'text', 'z.limits', 'z.own', 'z.text'],
      trimmed: ['default', 'iso', 'z'],
    })
  })

  it('runs forks, also on a release that holds the namespace whole', async () => {
    const script = await scriptFor(ejectAll(trimmed.manifest), trimmed.manifest)
    expect([await observe(trimmed, script), await observe(whole, script)]).toEqual([STOCK, STOCK])
  })

  it.each([
    ['z.rule1()', /2:27: "z.rule1" from "schema" is not in release[^]*use one of: .*z.text/],
    ['z.rule1?.()', /"z.rule1" from "schema" is not in release/],
    [
      'Object.keys(z)',
      /"z" from "schema" is in release \w+ only member by member[^]*"schema" to the plugin's `shared`/,
    ],
    ['{ const { text } = z; return text() }', /only member by member/],
  ])('refuses to compile %s', async (body, message) => {
    const { ok, diagnostics } = await compile(card(body), { manifest: trimmed.manifest })
    expect([ok, diagnostics.map(formatDiagnostic)]).toEqual([false, [expect.stringMatching(message)]])
  })

  it('refuses a script that was compiled for the whole namespace', async () => {
    const page = createPage()
    page.run(await scriptFor(card('z.rule1()'), whole.manifest))
    expect(plain(await (await page.load(trimmed)).app())).toEqual(STOCK)
    expect(String(page.consoleErrors)).toContain('"schema" has no export "z"')
  })
})

it.each(rows)('$name warns of an exposed barrel that passes on all of a large package', async (bundler) => {
  const root = createProject({
    ...FILES,
    'src/index.js': "import { text } from './views/all.js'\nlog.push(text())",
    'src/views/all.js': "export * from 'schema'",
  })
  const { warnings } = await bundler.build(root, { options: { expose: 'src/views/**', ignoreCopies: true } })
  expect(warnings).toEqual([
    expect.stringMatching(/src\/views\/all.js has `export \*` from "schema", which keeps all 66/),
  ])
})
