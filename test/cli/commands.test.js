import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { eject } from '../../dist/compiler.js'
import { releaseWith, scriptFor, utf16 } from '../compiler/support.js'
import { scratchFolder, writeFiles } from '../support/project.js'
import { contents, runCli } from './support.js'

const CARD = 'src/views/card.js'
const card = `const title = 'Card'\n\nconst footer = 'Thanks'\n\nexport default () => [title, footer]\n`
const mine = card.replace('Card', 'Café')
const others = { 'src/price.js': 'export const price = 1\n', 'dates/index.js': { exports: ['format'] } }
const one = releaseWith('r1', { [CARD]: card, ...others })
const manifests = {
  'dist/overrides.manifest.json': JSON.stringify(one),
  'two.json': JSON.stringify(releaseWith('r2', { [CARD]: card.replace('Thanks', 'Bye'), ...others })),
  'moved.json': JSON.stringify(releaseWith('r3', { 'src/tile.js': card, ...others })),
}

function fork(folder, text = mine) {
  const files = { ...eject(CARD, { manifest: one }).files, [CARD]: text }
  return Object.fromEntries(Object.entries(files).map(([file, data]) => [`${folder}/${file}`, data]))
}

function workspace(files = {}) {
  const root = writeFiles(scratchFolder(), { ...manifests, ...files })
  const run = (...args) => runCli(root, args)
  return {
    root,
    run,
    json: (...args) => JSON.parse(run(...args, '--json').stdout),
    read: (file) => readFileSync(join(root, file), 'utf8'),
  }
}

describe('the command line', () => {
  it('has help for itself and for a command', () => {
    const { run } = workspace()
    expect(run('--help')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/list[^]*eject[^]*build[^]*dev[^]*diff[^]*check[^]*upgrade/),
    })
    expect(run('check', '-h').stdout).toMatch(/--previous <file>[^]*Exit codes/)
  })

  it.each([
    [['biuld'], /Did you mean build\?/],
    [['list', '--manifset', 'x'], /Did you mean --manifest\?/],
    [['help', 'biuld'], /Did you mean build\?/],
    [['build', '--out'], /^--out needs a value/],
    [['build', '--out', '--source-map'], /^--out needs a value/],
    [['list', 'my', 'card'], /^Unexpected argument "card"/],
    [['build', '--out', 'a.js', '--', '-odd'], /There is no folder -odd/],
    [['build', 'nowhere', '--out', 'a.js'], /There is no folder nowhere/],
    [['list', '-m', 'newer.json'], /^newer\.json:1:1: This manifest has format 9/],
  ])('exits with 2 and a remedy for %j', (args, message) => {
    expect(workspace({ 'newer.json': '{ "format": 9 }' }).run(...args)).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    })
  })
})

it('list shows exposed modules and their exports', () => {
  const { run, json } = workspace()
  expect(run('list').stdout).toBe('src/views/card  default\nsrc/price       price\n')
  expect(json('list', 'FORM', '--importable').modules).toMatchObject([
    { path: 'dates', exposed: false, exports: ['format'] },
  ])
})

describe('eject', () => {
  it('never overwrites, and writes nothing if any module is refused', () => {
    const { root, run } = workspace(fork('overrides'))
    const before = contents(root)
    expect(run('eject', 'src/price', CARD, '--wrap')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('already overrides'),
    })
    expect(contents(root)).toEqual(before)
  })

  it('does not write through a link that leaves the folder', () => {
    const { root, run } = workspace({ 'overrides/README.md': '', 'elsewhere/keep.txt': '' })
    symlinkSync(join(root, 'elsewhere'), join(root, 'overrides/src'))
    expect(run('eject', CARD)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('leaves the folder'),
    })
    expect(Object.keys(contents(join(root, 'elsewhere')))).toEqual(['keep.txt'])
  })
})

describe('build', () => {
  it('gives the clean script from UTF-16 files in a folder with an awkward name', async () => {
    const folder = 'Müller & Söhne 店'
    const { json, read } = workspace({
      ...fork(folder, utf16(mine.replaceAll('\n', '\r\n'))),
      [`${folder}/README.md`]: Buffer.from('café', 'latin1'),
      [`${folder}/.git/index`]: Buffer.from([0, 255]),
      'wide.json': utf16(JSON.stringify(one)),
    })
    const { integrity } = json('build', folder, '--manifest', 'wide.json', '--out', 'out/a.js')
    expect(read('out/a.js')).toBe(
      await scriptFor({ ...eject(CARD, { manifest: one }).files, [CARD]: mine }, one),
    )
    expect(integrity).toBe(`sha384-${createHash('sha384').update(read('out/a.js')).digest('base64')}`)
  })

  it('runs a transform, and writes a source map when asked', () => {
    const { run, read } = workspace({
      ...fork('overrides'),
      't.mjs': `export default (source) => source.replace('Thanks', 'Danke')`,
    })
    expect(run('build', '-o', 'a b.js', '--transform', 't.mjs', '--source-map').status).toBe(0)
    expect(read('a b.js')).toMatch(/Danke[^]*sourceMappingURL=a%20b\.js\.map\n$/)
    expect(JSON.parse(read('a b.js.map')).sourcesContent).toEqual([mine])
  })

  it('minifies when asked, with a map that leads to the fork', () => {
    const { run, read } = workspace(fork('overrides', `// A remark.\n${mine}`))
    expect(run('build', '-o', 'a.js', '--minify', '--source-map').status).toBe(0)
    expect(read('a.js')).not.toContain('A remark')
    expect(JSON.parse(read('a.js.map')).sourcesContent).toEqual([`// A remark.\n${mine}`])
  })

  it.each([
    [
      'a compile error',
      fork('overrides', `\nimport './nope'`),
      'a.js',
      1,
      /^overrides\/src\/views\/card\.js:2:8: /,
    ],
    [
      'text that cannot be decoded',
      fork('overrides', Buffer.from(mine, 'latin1')),
      'a.js',
      1,
      /^overrides\/src\/views\/card\.js:1:19: .*UTF-8/,
    ],
    ['an --out that is a source', fork('overrides'), `overrides/${CARD}`, 2, /among the folder's sources/],
    ['an --out that is a folder', fork('overrides'), 'dist', 2, /not an ordinary file/],
  ])('writes nothing on %s', (_, files, out, status, message) => {
    const { root, run } = workspace({ ...files, 'a.js': 'earlier' })
    const before = contents(root)
    expect(run('build', 'overrides', '--out', out, '--source-map')).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    })
    expect(contents(root)).toEqual(before)
  })
})

it("diff shows a fork's own edits, or the release's", () => {
  const { run, json } = workspace(fork('overrides'))
  const changes = (text) => text.split('\n').filter((line) => /^[-+]const/.test(line))
  expect(changes(run('diff', `overrides/${CARD}`, '-m', 'two.json').stdout)).toEqual([
    `-const title = 'Card'`,
    `+const title = 'Café'`,
  ])
  const [{ diff, stale }] = json('diff', 'overrides', '-m', 'two.json', '--upstream').forks
  expect([changes(diff), stale]).toEqual([[`-const footer = 'Thanks'`, `+const footer = 'Bye'`], true])
})

describe('check', () => {
  it('exits with 0 for fine, 3 for stale and 1 for broken', () => {
    const { run } = workspace(fork('overrides', mine.replaceAll('\n', '\r\n')))
    expect(run('check')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`fine    overrides/${CARD}`),
    })
    expect(run('check', '-m', 'two.json')).toMatchObject({
      status: 3,
      stdout: expect.stringContaining('The original has changed'),
    })
    expect(run('check', '-m', 'two.json', '--allow-stale').status).toBe(0)
    expect(run('check', '-m', 'moved.json', '--allow-stale').status).toBe(1)
  })

  it('reports on every folder, even past one that cannot be read', () => {
    const { root, json } = workspace({ ...fork('tenants/a', Buffer.from([0xff])), ...fork('tenants/b') })
    mkdirSync(join(root, 'tenants/c'))
    const { folders, totals } = json('check', '--each', 'tenants', '-m', 'two.json')
    expect(folders.map(({ folder, status }) => `${folder} ${status}`)).toEqual([
      'tenants/a broken',
      'tenants/b stale',
      'tenants/c fine',
    ])
    expect(totals).toEqual({ fine: 1, stale: 1, broken: 1 })
  })

  it('compares two manifests, and suggests the mapping for a moved file', () => {
    const { run } = workspace()
    expect(run('check', '--previous', 'dist', '-m', 'two.json').status).toBe(0)
    expect(run('check', '--previous', 'dist', '-m', 'moved.json')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('mapping: { "src/tile": "src/views/card" }'),
    })
  })
})

describe('upgrade', () => {
  it("shows its plan in a dry run, and then keeps each fork's encoding and line endings", () => {
    const windows = (text) => utf16(text.replaceAll('\n', '\r\n'))
    const { root, run } = workspace(fork('overrides', windows(mine)))
    const before = contents(root)
    expect(run('upgrade', '-m', 'two.json', '--dry-run')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`+const footer = 'Bye'`),
    })
    expect(contents(root)).toEqual(before)
    expect(run('upgrade', '-m', 'two.json').status).toBe(0)
    expect(readFileSync(join(root, 'overrides', CARD))).toEqual(windows(mine.replace('Thanks', 'Bye')))
  })

  it('exits with 1 on a conflict, and still upgrades the other folders', () => {
    const { run, read } = workspace({ ...fork('a', card.replace('Thanks', 'Ciao')), ...fork('b') })
    expect(run('upgrade', 'a', 'b', '-m', 'two.json')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`conflict  a/${CARD}:3:1`),
    })
    expect(read(`a/${CARD}`)).toMatch(/<<<<<<<[^]*Ciao[^]*=======[^]*Bye[^]*>>>>>>>/)
    expect(read(`b/${CARD}`)).toBe(mine.replace('Thanks', 'Bye'))
  })

  it('finishes a run that stopped before it wrote the record', () => {
    const merged = mine.replace('Thanks', 'Bye')
    const { run, read } = workspace(fork('overrides', merged))
    expect(run('upgrade', '-m', 'two.json').status).toBe(0)
    expect([
      read(`overrides/${CARD}`),
      JSON.parse(read('overrides/.forks/src/views/card.json')).release,
    ]).toEqual([merged, 'r2'])
  })
})
