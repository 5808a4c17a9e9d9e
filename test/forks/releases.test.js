import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import {
  check,
  compareManifests,
  compile,
  eject,
  mergeText,
  readForks,
  upgrade,
} from '../../dist/compiler.js'
import { releaseWith, withoutSources } from '../compiler/support.js'

const CARD = 'src/views/card.js'
const RECORD = '.forks/src/views/card.json'
const card = `import { price } from './price'\n\nconst title = 'Card'\n\nconst footer = 'Thanks'\n\nexport default () => [title, price, footer]\n`
const files = { [CARD]: card, 'src/views/price.js': 'export const price = 1\n' }
const one = releaseWith('r1', files)
const next = (changes, settings) =>
  releaseWith('r2', JSON.parse(JSON.stringify({ ...files, ...changes })), settings)
const two = next({ [CARD]: card.replace('Thanks', 'Bye') })

const forked = (edit = (text) => text.replace('Card', 'Mine')) => ({
  ...eject(CARD, { manifest: one }).files,
  [CARD]: edit(card),
})

describe('eject', () => {
  it('copies the source and records it', () => {
    const result = eject('src/views/card', { manifest: one })
    expect(result).toMatchObject({ file: CARD, files: { [CARD]: card } })
    expect(readForks(result.files)).toMatchObject([
      { module: 'src/views/card', kind: 'fork', release: 'r1', source: card },
    ])
  })

  it.each([
    [
      'an override that exists under another name',
      CARD,
      { folder: { 'src/views/card/index.tsx': '' } },
      /index\.tsx already overrides/,
    ],
    ['a misspelt path', 'src/views/crad', {}, /nearest exposed modules are: src\/views\/card/],
    ['a release without sources', CARD, { manifest: withoutSources(one) }, /`sources`.*--wrap/],
    [
      'a manifest path that leaves the folder',
      'a/../../b',
      { manifest: releaseWith('r', { 'a/../../b.js': '1' }) },
      /leaves the folder/,
    ],
    [
      'a binary file',
      'a.png',
      { manifest: releaseWith('r', { 'a.png': { source: '\uFFFDPNG\0', type: 'asset' } }) },
      /not text/,
    ],
  ])('refuses %s', (_, path, options, message) => {
    expect(() => eject(path, { manifest: one, ...options })).toThrow(message)
  })

  it('wraps a Vue file, which compiles with no transform', async () => {
    const manifest = releaseWith('r', { 'src/App.vue': { source: '<template />', exports: ['default'] } })
    const { files: folder } = eject('src/App.vue', { manifest, wrap: true })
    expect(await compile(folder, { manifest })).toMatchObject({ ok: true, modules: ['src/App.vue'] })
  })
})

describe('check', () => {
  const moved = next({ [CARD]: undefined, 'src/tiles/card.js': card.replace('./price', '../views/price') })

  it.each([
    ['fine on the same source', next({ 'src/other.js': '1' }), 'fine', undefined],
    [
      'fine when only line endings changed',
      next({ [CARD]: card.replaceAll('\n', '\r\n') }),
      'fine',
      undefined,
    ],
    ['stale when its original changed', two, 'stale', /changed since release r1/],
    ['stale by the hash alone', withoutSources(two), 'stale', /changed since release r1/],
    [
      'broken when its module has gone',
      next({ [CARD]: undefined }),
      'broken',
      /"src\/views\/card" is gone\.$/,
    ],
    [
      'broken when its module has moved',
      moved,
      'broken',
      /mapping: { "src\/tiles\/card": "src\/views\/card" }/,
    ],
    ['broken when its module is hidden', next({ [CARD]: { exposed: false } }), 'broken', /no longer exposed/],
    [
      'broken when an import has gone',
      next({ 'src/views/price.js': undefined }),
      'broken',
      /card\.js:1:23: "\.\/price" is not in release r2/,
    ],
    [
      'broken when an imported name has gone',
      next({ 'src/views/price.js': 'export const cost = 1' }),
      'broken',
      /card\.js:1:10: .*no export "price"/,
    ],
    [
      'broken when all that it replaces has gone',
      next({ [CARD]: 'export const Card = 1' }),
      'broken',
      /no longer has: default/,
    ],
  ])('finds a fork %s', async (_, manifest, status, reason) => {
    const result = await check(forked(), { manifest })
    expect(result).toMatchObject({ status, files: [{ file: CARD, module: 'src/views/card', status }] })
    expect(result.files[0].reasons).toEqual(
      reason ? expect.arrayContaining([expect.stringMatching(reason)]) : [],
    )
  })

  it('gives a moved module one remedy', async () => {
    const { files } = await check(forked(), { manifest: moved })
    expect(files[0].reasons).toEqual([expect.stringContaining('mapping')])
  })

  it('does not call a wrapper stale', async () => {
    expect((await check(eject(CARD, { manifest: one, wrap: true }).files, { manifest: two })).status).toBe(
      'fine',
    )
  })

  it('judges an override with no record by the previous release', async () => {
    const folder = { [CARD]: 'export default 1' }
    expect((await check(folder, { manifest: two })).status).toBe('fine')
    expect((await check(folder, { manifest: two, previous: one })).status).toBe('stale')
  })

  it('blames an override for its broken helper, and no other', async () => {
    const folder = { [CARD]: `import '../mine'`, 'src/mine.js': `import './gone'`, 'src/views/price.js': '' }
    const result = await check(folder, { manifest: one })
    expect(result.files.map(({ file, status }) => `${file} ${status}`)).toEqual([
      'src/mine.js broken',
      `${CARD} broken`,
      'src/views/price.js fine',
    ])
  })

  it.each([
    ['{ "format": 2 }', /newer format/],
    ['{ "format": 1 }', /damaged/],
    ['{', /not valid JSON/],
  ])('reports the record %s, which upgrade refuses', async (text, message) => {
    const folder = { ...forked(), [RECORD]: text }
    expect((await check(folder, { manifest: two })).files[0]).toMatchObject({
      file: RECORD,
      reasons: [expect.stringMatching(message)],
    })
    expect(() => upgrade(folder, { manifest: two })).toThrow(message)
  })
})

describe('compareManifests', () => {
  it.each([
    ['source', false, two],
    ['added', false, next({ 'src/new.js': '1' })],
    ['removed', true, next({ [CARD]: undefined })],
    ['unexposed', true, next({ [CARD]: { exports: ['default'] } })],
    ['export-removed', true, next({ [CARD]: { source: card, exports: [] } })],
    ['id', true, next({ [CARD]: { source: card, id: 'other' } })],
    ['type', true, next({ [CARD]: { source: card, type: 'commonjs' } })],
    ['async', true, next({ [CARD]: { source: card, async: true } })],
    ['namespace', true, next({}, { namespace: 'store' })],
  ])('finds a change of kind %s', (kind, breaking, manifest) => {
    expect(compareManifests(one, manifest)).toMatchObject({
      breaking,
      changes: [{ kind, breaking }],
      mapping: {},
    })
  })

  it('suggests the mapping for a renamed file, and is content once it is there', () => {
    const renamed = (extra) =>
      withoutSources(next({ [CARD]: undefined, 'src/views/tile.js': { source: card, ...extra } }))
    expect(compareManifests(withoutSources(one), renamed())).toMatchObject({
      changes: [{ kind: 'moved' }],
      mapping: { 'src/views/tile': 'src/views/card' },
    })
    expect(compareManifests(one, renamed({ path: 'src/views/card' })).changes).toEqual([])
  })
})

describe('upgrade', () => {
  it('merges both changes, after which the fork is fine and a second run does nothing', async () => {
    const { folder, forks } = upgrade({ ...forked(), 'README.md': 'kept' }, { manifest: two })
    expect(forks).toMatchObject([{ file: CARD, outcome: 'merged' }])
    expect(folder).toMatchObject({
      [CARD]: card.replace('Card', 'Mine').replace('Thanks', 'Bye'),
      'README.md': 'kept',
    })
    expect((await check(folder, { manifest: two })).status).toBe('fine')
    expect(upgrade(folder, { manifest: two })).toMatchObject({ folder, forks: [{ outcome: 'current' }] })
  })

  it('marks a conflict, which stays broken and is not merged over', async () => {
    const { folder, forks } = upgrade(
      forked((text) => text.replace('Thanks', 'Ciao')),
      { manifest: two },
    )
    expect(forks).toMatchObject([{ outcome: 'conflict', conflicts: [5] }])
    expect(folder[CARD]).toContain(
      `<<<<<<< override\nconst footer = 'Ciao'\n=======\nconst footer = 'Bye'\n>>>>>>> release r2\n`,
    )
    expect((await check(folder, { manifest: two })).status).toBe('broken')
    expect(upgrade(folder, { manifest: one })).toMatchObject({ folder, forks: [{ outcome: 'skipped' }] })
  })

  it.each([
    [withoutSources(two), /`sources`/],
    [next({ [CARD]: undefined }), /`mapping`/],
  ])('leaves a fork that it cannot merge, and says why', (manifest, reason) => {
    expect(upgrade(forked(), { manifest })).toMatchObject({
      folder: forked(),
      forks: [{ outcome: 'skipped', reason: expect.stringMatching(reason) }],
    })
  })

  it('follows an original that became TypeScript', async () => {
    const manifest = next({
      [CARD]: undefined,
      'src/views/card.ts': card.replace('footer =', 'footer: string ='),
    })
    const { folder } = upgrade(forked(), { manifest })
    expect(Object.keys(folder).sort()).toEqual([RECORD, 'src/views/card.ts'])
    expect((await check(folder, { manifest })).status).toBe('fine')
  })

  it('merges a long file of repeated lines, and keeps both sides of one that was rewritten', () => {
    const base = '}\n\n'.repeat(10_000)
    expect(mergeText(base, `a\n${base}`, `${base}b\n`)).toEqual({ text: `a\n${base}b\n`, conflicts: [] })
    const rewritten = 'mine\n'.repeat(3)
    const { text, conflicts } = mergeText(base, rewritten, `${base}b\n`)
    expect([conflicts, text.includes(rewritten), text.includes(`${base}b\n`)]).toEqual([[1], true, true])
  })

  it('loses no line that either side wrote', () => {
    const base = fc.array(fc.constantFrom('a', 'b', 'c', '', '}'), { maxLength: 12 })
    const edits = fc.array(fc.tuple(fc.nat(12), fc.nat(2), fc.boolean()), { maxLength: 3 })
    const apply = (lines, list, side) =>
      list.reduce(
        (text, [at, length, adds], n) => text.toSpliced(at, length, ...(adds ? [side + n] : [])),
        lines,
      )
    const property = fc.property(base, edits, edits, (lines, ourEdits, theirEdits) => {
      const [ours, theirs] = [apply(lines, ourEdits, 'ours'), apply(lines, theirEdits, 'theirs')]
      const [baseText, ourText, theirText] = [lines, ours, theirs].map((text) => text.join('\n'))
      const written = [...ours, ...theirs].filter((line) => /\d/.test(line))
      expect(mergeText(baseText, ourText, theirText).text.split('\n')).toEqual(
        expect.arrayContaining(written),
      )
      expect(mergeText(baseText, ourText, baseText).text).toBe(ourText)
      expect(mergeText(baseText, baseText, theirText).text).toBe(theirText)
    })
    fc.assert(property, { seed: 11, numRuns: 500 })
  })
})
