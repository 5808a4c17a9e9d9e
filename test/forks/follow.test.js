import { describe, expect, it } from 'vitest'
import { check, compareManifests, eject, learnResolutions, readForks, upgrade } from '../../dist/compiler.js'
import { releaseWith, withoutSources } from '../compiler/support.js'

const CARD = `import { money } from '../money'
import { Badge } from '@/views/badge'

export function Card({ title, price }) {
  const heading = 'Our product'
  return [heading, title, money(price), Badge(), 'Add to the cart']
}
`
const BADGE = "export const Badge = () => ['On sale', 'while stocks last', 'in all colours']\n"
const TILE =
  "export function Tile({ picture }) {\n  return ['A small tile', picture, 'with no price', 'for the grid']\n}\n"
const FILES = {
  'src/views/card.js': {
    source: CARD,
    imports: { '../money': 'src/money', '@/views/badge': 'src/views/badge' },
  },
  'src/views/badge.js': BADGE,
  'src/views/tile.js': TILE,
  'src/money.js': { exports: ['money'] },
}
const release = (id, changes = {}, settings) =>
  releaseWith(id, JSON.parse(JSON.stringify({ ...FILES, ...changes })), {
    aliases: { '@': 'src' },
    ...settings,
  })
const previous = release('r1')

function forked(module, edit, manifest = previous) {
  const { file, files } = eject(module, { manifest })
  return { ...files, [file]: edit(files[file]) }
}
const wrapped = (module, text, manifest = previous) => {
  const { file, files } = eject(module, { manifest, wrap: true })
  return { ...files, [file]: text }
}
const reasonsOf = async (folder, options) =>
  (await check(folder, options)).files.flatMap(({ reasons }) => reasons).join('\n')

describe('overrides follow the app', () => {
  const movedCard = CARD.replace("'../money'", "'../../lib/money'")
    .replace('@/views/badge', './badge')
    .replace('the cart', 'the basket')
  const manifest = release('r2', {
    'src/views/card.js': undefined,
    'src/views/badge.js': undefined,
    'src/money.js': undefined,
    'src/shop/cards/product.js': {
      source: movedCard,
      imports: { '../../lib/money': 'src/lib/money', './badge': 'src/shop/cards/badge' },
    },
    'src/shop/cards/badge.js': BADGE,
    'src/lib/money.js': { exports: ['money'] },
  })
  const folder = {
    ...forked(
      'src/views/card',
      (text) => `import { brand } from './brand.js'\n${text.replace("'Our product'", 'brand + money(1)')}`,
    ),
    ...wrapped(
      'src/views/badge',
      "import { Badge as Original } from './badge'\r\nexport const Badge = () => Original()\r\n",
    ),
    'src/views/brand.js':
      "import { money } from '@/money'\nexport const brand = money(0) // './badge' stays.\nimport('./badge.js')\n",
  }

  it('when files are moved, renamed and edited, with their imports mended both ways', async () => {
    const result = upgrade(folder, { manifest, previous })
    expect(result.forks.map(({ file, renamedFrom, outcome }) => [renamedFrom, file, outcome])).toEqual([
      ['src/views/badge.js', 'src/shop/cards/badge.js', 'merged'],
      [undefined, 'src/views/brand.js', 'merged'],
      ['src/views/card.js', 'src/shop/cards/product.js', 'merged'],
    ])
    expect(result.folder).toEqual({
      'src/shop/cards/product.js': `import { brand } from '../../views/brand.js'\n${movedCard.replace("'Our product'", 'brand + money(1)')}`,
      'src/shop/cards/badge.js': folder['src/views/badge.js'],
      'src/views/brand.js':
        "import { money } from '@/lib/money'\nexport const brand = money(0) // './badge' stays.\nimport('../shop/cards/badge.js')\n",
      '.forks/src/shop/cards/product.json': expect.stringContaining('the basket'),
      '.forks/src/shop/cards/badge.json': expect.stringContaining('"wrapper"'),
    })
    expect((await check(result.folder, { manifest, previous })).status).toBe('fine')
    expect(upgrade(result.folder, { manifest, previous }).folder).toEqual(result.folder)
  })

  it('and check gives that as the remedy, and never --project', async () => {
    const { files } = await check(folder, { manifest, previous })
    expect(files.map(({ status, reasons }) => [status, reasons.join()])).toEqual([
      ['broken', expect.stringMatching(/moved to "src\/shop\/cards\/badge"\.\nRun `upgrade --previous`/)],
      ['broken', expect.stringMatching(/moved to "src\/shop\/cards\/product"\.\nRun `upgrade --previous`/)],
    ])
    expect(await reasonsOf(folder, { manifest, previous })).not.toContain('--project')
  })

  it('with a stylesheet and a picture, whose own URLs are mended', () => {
    const assets = (folder) => ({
      [`${folder}/card.module.css`]: { type: 'style', open: true },
      [`${folder}/logo.svg`]: { type: 'asset', replaceable: true },
    })
    const before = {
      'src/views/card.module.css': '.a { background: url(dots.svg), url("./logo.svg#top") }',
      'src/views/dots.svg': '<svg/>',
      'src/views/logo.svg': '<svg/>',
    }
    const options = {
      manifest: release('r2', assets('src/shop')),
      previous: release('r1', assets('src/views')),
    }
    expect(upgrade(before, options).folder).toEqual({
      'src/shop/card.module.css': '.a { background: url(../views/dots.svg), url("./logo.svg#top") }',
      'src/views/dots.svg': '<svg/>',
      'src/shop/logo.svg': '<svg/>',
    })
  })
})

describe('upgrade asks', () => {
  const folder = forked('src/views/badge', (text) => text.replace('On sale', 'Deal'))
  const gone = { 'src/views/badge.js': undefined }
  const united = { ...gone, 'src/views/tile.js': undefined }

  it.each([
    [
      'where two files became one',
      { ...united, 'src/parts.js': BADGE + TILE },
      /"src\/views\/tile" seem to have become one/,
      'src/parts',
    ],
    [
      'where a mapping would widen a fork',
      { ...united, 'src/parts.js': { source: BADGE + TILE, path: 'src/views/badge' } },
      /become one/,
      'src/parts',
    ],
    [
      'where a file went into one that was there',
      { ...united, 'src/views/tile.js': { source: TILE + BADGE, path: 'src/views/badge' } },
      /become one/,
      'src/views/tile',
    ],
    [
      'where two files are as like it',
      { ...gone, 'src/a/badge.js': BADGE, 'src/b/badge.js': BADGE },
      /"src\/a\/badge" or to "src\/b\/badge"/,
      'src/a/badge',
    ],
    [
      'where only the name is the same',
      { ...gone, 'src/a/badge.js': 'export const Badge = styled.span`color: red`\n' },
      /not much like it/,
      'src/a/badge',
    ],
  ])('%s, and does as it is told', async (_, changes, reason, candidate) => {
    const manifest = release('r2', changes)
    expect(upgrade(folder, { manifest, previous })).toMatchObject({
      folder,
      forks: [{ outcome: 'skipped', reason: expect.stringMatching(reason), candidate }],
    })
    expect(await reasonsOf(folder, { manifest, previous })).toContain(
      `upgrade --move src/views/badge=${candidate}`,
    )
    expect(compareManifests(previous, manifest)).toMatchObject({ breaking: true, mapping: {} })

    const told = upgrade(folder, { manifest, previous, moves: { 'src/views/badge': candidate } })
    expect(told.forks).toMatchObject([{ outcome: expect.stringMatching(/merged|conflict/) }])
    expect(told.folder[told.forks[0].file]).toContain('Deal')
    expect(await reasonsOf(told.folder, { manifest, previous })).not.toContain('--move')
  })

  it('where two copies became one, and an importer of the other now goes through a barrel', () => {
    const page = (path) => ({
      source: 'export const page = 1',
      imports: { './badge': path },
      needs: { [path]: ['Badge'] },
    })
    const old = release('r1', { 'src/users/badge.js': BADGE, 'src/users/page.js': page('src/users/badge') })
    const manifest = release('r2', {
      ...gone,
      'src/ui/badge.js': BADGE,
      'src/ui/index.js': { exports: ['Badge'] },
      'src/users/page.js': page('src/ui'),
    })
    expect(upgrade(folder, { manifest, previous: old }).forks).toMatchObject([
      { outcome: 'skipped', reason: expect.stringContaining('become one') },
    ])
  })

  it('where two overrides would become one file', () => {
    const both = { ...folder, ...forked('src/views/tile', (text) => text) }
    const moves = { 'src/views/badge': 'src/parts', 'src/views/tile': 'src/parts' }
    const { forks } = upgrade(both, {
      manifest: release('r2', { ...united, 'src/parts.js': BADGE + TILE }),
      previous,
      moves,
    })
    expect(forks[1]).toMatchObject({
      file: 'src/views/tile.js',
      outcome: 'skipped',
      reason: expect.stringContaining('is there already'),
    })
  })
})

describe('a conflict that a person has resolved', () => {
  const manifest = release('r2', { 'src/views/card.js': CARD.replace('Our product', 'This product') })
  const tenant = (name) =>
    forked('src/views/card', (text) => text.replace('Our product', 'Acme product').replace('the cart', name))
  const conflicted = (name) => upgrade(tenant(name), { manifest }).folder
  const resolved = (name, line) => {
    const folder = conflicted(name)
    return { ...folder, 'src/views/card.js': folder['src/views/card.js'].replace(/<{7}[^]*>{7}.*/, line) }
  }
  const LINE = "  const heading = 'This Acme product'"
  const resolutions = learnResolutions(resolved('first', LINE), 'first')

  it.each([
    ['is still to come', tenant],
    ['is marked already', conflicted],
  ])("is resolved the same way where it %s, with none of the first folder's other edits", (_, folderOf) => {
    const { folder, forks } = upgrade(folderOf('second'), { manifest, resolutions })
    expect(forks).toMatchObject([{ outcome: 'merged', conflicts: [], resolvedFrom: ['first'] }])
    expect(folder['src/views/card.js']).toBe(
      CARD.replace('Our product', 'This Acme product').replace('the cart', 'second'),
    )
    expect(learnResolutions(folder, 'second')).toEqual([])
  })

  it('is not learnt while its markers are there, or used for another conflict', () => {
    expect(learnResolutions(conflicted('first'), 'first')).toEqual([])
    const other = forked('src/views/card', (text) => text.replace('Our product', 'Other'))
    expect(upgrade(other, { manifest, resolutions }).forks).toMatchObject([{ outcome: 'conflict' }])
  })

  it.each([
    [
      'two people differ',
      [...resolutions, ...learnResolutions(resolved('third', "  const heading = ''"), 'third')],
      /first and third .* different ways/,
    ],
    [
      'it uses a name that this fork lacks',
      learnResolutions(resolved('first', '  const heading = brand'), 'first'),
      /from first does not fit/,
    ],
  ])('is left where %s', (_, known, reason) => {
    expect(upgrade(tenant('second'), { manifest, resolutions: known }).forks).toMatchObject([
      { outcome: 'conflict', reason: expect.stringMatching(reason) },
    ])
  })
})

describe('a wrapper', () => {
  const judge = async (file, before, after, wrapper) => {
    const [old, manifest] = [before, after].map((source, at) =>
      releaseWith(`r${at}`, {
        [file]: { source, exports: ['default'] },
        'react/jsx-runtime': { open: true },
      }),
    )
    const own = file.endsWith('.vue') ? `${file}.js` : file
    const folder = { [own]: `import Original from './${file.slice(4)}'\nexport default ${wrapper}\n` }
    const recorded = { ...eject(file, { manifest: old, wrap: true }).files, ...folder }
    const [byPrevious, byRecord] = [
      await reasonsOf(folder, { manifest, previous: old }),
      await reasonsOf(recorded, { manifest }),
    ]
    expect(byRecord).toBe(byPrevious)
    return { reasons: byPrevious, recorded, manifest }
  }
  const PROPS = (members, pattern) =>
    `interface Props { ${members} }\nconst Card = memo((${pattern}: Props) => null)\nexport default Card`
  const SETS = '(props) => <Original {...props} tone="loud" />'
  const VUE = (props) =>
    `<script setup lang="ts">defineProps<{ ${props} }>()</script><template><p /></template>`

  it.each([
    [
      'a prop that it sets is renamed',
      'src/a.tsx',
      PROPS('tone: string', '{ tone }'),
      PROPS('voice: string', '{ voice }'),
      SETS,
      /no longer takes `tone`, and now takes `voice`/,
    ],
    [
      'a prop that the original only reads is renamed',
      'src/a.jsx',
      'export default (p) => p.tone',
      'export default (p) => p.voice',
      SETS,
      /no longer takes `tone`/,
    ],
    [
      "a class's prop is renamed",
      'src/a.jsx',
      'export default class { render() { return this.props.tone } }',
      'export default class { render() { const { voice } = this.props } }',
      SETS,
      /no longer takes `tone`/,
    ],
    [
      'a prop that it sets loses a value',
      'src/a.tsx',
      PROPS("tone: 'loud' | 'soft'", 'p'),
      PROPS("tone: 'soft'", 'p'),
      SETS,
      /another type for `tone`/,
    ],
    [
      'it does not hand on a new prop',
      'src/a.tsx',
      PROPS('tone: string', 'p'),
      PROPS('tone: string; onClose(): void', 'p'),
      '({ tone }) => <Original tone={tone} />',
      /now takes `onClose`/,
    ],
    [
      'parameters change places',
      'src/a.js',
      'export default (price, unit) => 1',
      'export default (unit, price) => 1',
      '(price, unit) => Original(price * 2, unit)',
      /took \(price, unit\), and now takes \(unit, price\)/,
    ],
    [
      'a parameter that it reads by its index moves',
      'src/a.js',
      'export default (price) => 1',
      'export default (unit, price) => 1',
      '(...args) => args[0] + Original(...args)',
      /now takes \(unit, price\)/,
    ],
    [
      "a Vue component's prop is renamed",
      'src/A.vue',
      VUE('toneName: string'),
      VUE('voice: string'),
      "(props) => Original({ ...props, 'tone-name': 1 })",
      /no longer takes `toneName`/,
    ],
  ])('is stale when %s, until a person accepts it', async (_, file, before, after, wrapper, reason) => {
    const { reasons, recorded, manifest } = await judge(file, before, after, wrapper)
    expect(reasons).toMatch(reason)
    expect(upgrade(recorded, { manifest })).toMatchObject({
      folder: recorded,
      forks: [{ outcome: 'skipped', reason: expect.stringMatching(reason) }],
    })
    const accept = [/--accept (\S+)`/.exec(reasons)[1]]
    expect((await check(upgrade(recorded, { manifest, accept }).folder, { manifest })).status).toBe('fine')
  })

  it.each([
    [
      'a prop that it does not name is renamed',
      'src/a.tsx',
      PROPS('tone: 1; a: 1', 'p'),
      PROPS('tone: 1; b: 1', 'p'),
      SETS,
    ],
    [
      'a prop that it sets gains a value',
      'src/a.tsx',
      PROPS("tone: 'loud'", 'p'),
      PROPS("tone: 'loud' | 'soft'", 'p'),
      SETS,
    ],
    [
      'a prop that it sets is handed on with the rest',
      'src/a.jsx',
      'export default ({ tone, ...rest }) => 1',
      'export default ({ ...rest }) => 1',
      SETS,
    ],
    [
      'a parameter is only renamed',
      'src/a.js',
      'export default (price) => 1',
      'export default (amount) => 1',
      '(price) => Original(price * 2)',
    ],
    [
      'it hands all arguments on',
      'src/a.js',
      'export default (price) => 1',
      'export default (unit, price) => 1',
      "(...args) => Original(...args) + '!'",
    ],
  ])('is fine when %s', async (_, file, before, after, wrapper) => {
    expect((await judge(file, before, after, wrapper)).reasons).toBe('')
  })

  it('of a release with no sources is said to be unchecked', async () => {
    const [old, manifest] = [previous, release('r2', { 'src/views/badge.js': `${BADGE}// Changed.\n` })].map(
      withoutSources,
    )
    const result = await check(eject('src/views/badge', { manifest: old, wrap: true }).files, { manifest })
    expect(result).toMatchObject({
      status: 'fine',
      diagnostics: [{ severity: 'warning', code: 'unchecked' }],
    })
  })
})

describe('a JSON patch', () => {
  const words = (id, value) =>
    releaseWith(id, { 'src/en.json': { source: JSON.stringify(value), type: 'json' } })
  const old = words('r1', { cart: { title: 'Cart', empty: 'Empty' } })
  const folder = forked(
    'src/en.json',
    () => '{ "$merge": true, "cart": { "title": "Bag", "mine": "New" } }',
    old,
  )

  it('is left as it is when other keys change', async () => {
    const manifest = words('r2', { cart: { title: 'Basket' }, pay: 'Pay' })
    const next = upgrade(folder, { manifest }).folder
    expect([next['src/en.json'], readForks(next)[0].release]).toEqual([folder['src/en.json'], 'r2'])
    expect((await check(folder, { manifest })).status).toBe('fine')
  })

  it('is stale when a key that it sets has gone', async () => {
    const manifest = words('r2', { cart: { heading: 'Cart', empty: 'Empty' } })
    expect(await reasonsOf(folder, { manifest })).toMatch(/no longer has: cart\.title\./)
    expect(upgrade(folder, { manifest }).forks).toMatchObject([{ outcome: 'skipped' }])
  })
})
