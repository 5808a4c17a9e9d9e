import { beforeAll, expect, it } from 'vitest'
import { compile, formatDiagnostic } from '../../dist/compiler.js'
import { rspack } from '../support/bundlers.js'
import { buildFixture } from '../support/fixtures.js'
import { releaseWith } from './support.js'

let manifest
beforeAll(async () => {
  ;({ manifest } = await buildFixture(rspack, 'shop'))
})
const report = async (folder) => {
  const { ok, diagnostics } = await compile(folder, { manifest })
  return [ok, diagnostics.map(formatDiagnostic).join('\n')]
}

it.each([
  ['an unexposed barrel', 'card', "import { Card } from '../components'\nexport default () => Card()"],
  ['an exposed barrel', 'price', "import { price as old } from '.'\nexport const price = (n) => old(n)"],
])('refuses a wrapper that takes its original from %s', async (_, name, source) => {
  expect(await report({ [`src/views/${name}.js`]: source })).toEqual([
    false,
    expect.stringMatching(new RegExp(`${name}.js:1:10: .* is this override itself[^]*"./${name}"`)),
  ])
})

it("takes another module's export from a barrel", async () => {
  expect(
    await report({ 'src/views/badge.js': "import { Card } from '../components'\nexport const Badge = Card" }),
  ).toEqual([true, ''])
})

it("warns of an override that has none of its original's exports", async () => {
  expect(await report({ 'src/views/card.js': 'export function Card() {}' })).toEqual([
    true,
    expect.stringMatching(/warning: This exports Card[^]*Export one of: COLUMNS, default/),
  ])
})

it("warns of a fork of an ES module that looks at the bundle's `exports`", async () => {
  const source = "export default typeof exports === 'object'"
  const { diagnostics } = await compile(
    { 'src/a.js': source },
    { manifest: releaseWith('1', { 'src/a.js': source }) },
  )
  expect(diagnostics.map(formatDiagnostic)).toEqual([
    expect.stringMatching(/1:23: warning: An ES module has no `exports`/),
  ])
})
