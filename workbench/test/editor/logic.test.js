import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { JSX_TOKEN_TYPES, jsxTokens } from '../../src/editor/monaco/jsx-tokens.ts'
import { projectOf } from '../../src/editor/monaco/project.ts'
import { createResolver } from '../../src/editor/monaco/resolve-import.ts'
import { readReport } from '../../src/editor/preview/agent-api.ts'
import { staleCopies } from '../../src/editor/preview/stale-copies.ts'
import { listEntries } from '../../src/editor/state/entries.ts'
import { addFile, addOverride, removeFile, upgradeFork } from '../../src/editor/state/folder-edits.ts'
import { treeRows } from '../../src/editor/state/tree.ts'
import { parseAddress } from '../../src/editor/state/web-address.ts'

const exposed = (file, rest) => ({
  id: file,
  exposed: true,
  importable: true,
  file,
  type: 'esm',
  exports: ['default'],
  hash: file,
  source: `// ${file}\n`,
  ...rest,
})
const manifest = {
  format: 1,
  namespace: 'shop',
  release: 'one',
  specifiers: { react: 'react' },
  aliases: { '@': 'src' },
  jsx: { runtime: 'automatic', importSource: 'react' },
  define: {},
  modules: {
    '../shared/logo': exposed('../shared/logo.tsx'),
    'src/old/banner': exposed('src/new/banner.tsx'),
    'src/private.module.css': { id: 'p', exposed: false },
    'src/store': { id: 's', exposed: false, importable: true, file: 'src/store.ts' },
    'src/views': {
      id: 'v',
      exposed: false,
      importable: true,
      file: 'src/views/index.ts',
      forwards: { Card: 'src/views/card' },
    },
    'src/views/card': exposed('src/views/card.tsx'),
    'src/views/grid': exposed('src/views/grid/index.tsx', {
      imports: { '..': 'src/views' },
      copiedBy: ['src/routes.ts'],
    }),
  },
}
const release = {
  manifest,
  types: { 'src/theme.css': 'a {}', 'src/store.d.ts': '', 'node_modules/@types/react/index.d.ts': '' },
}
const entry = (path, folder = {}) => listEntries(release, folder, []).find((other) => other.path === path)

describe('the tree', () => {
  const folder = { 'src/views/card.js': '', 'src/gone.ts': '', '.forks/src/views/card.json': '{}' }
  const entries = listEntries(release, folder, [{ file: 'src/gone.ts', status: 'broken', reasons: [] }])
  const draw = (view) =>
    treeRows(entries, { query: '', overriddenOnly: false, collapsed: new Set(), ...view }).map(
      ({ depth, name, entry: found }) =>
        `${' '.repeat(depth)}${name}${found?.status ? ` (${found.status})` : ''}`,
    )

  it('lists exposed modules, stylesheets and the files that match neither', () => {
    expect(draw()).toEqual([
      '__parent__/shared',
      ' logo.tsx',
      'src',
      ' new',
      '  banner.tsx',
      ' views',
      '  grid',
      '   index.tsx',
      '  card.tsx (fine)',
      ' gone.ts (broken)',
      ' theme.css',
    ])
  })

  it('folds, filters, and searches inside what is folded', () => {
    const collapsed = new Set(['src/'])
    expect(draw({ collapsed })).toEqual(['__parent__/shared', ' logo.tsx', 'src'])
    expect(draw({ collapsed, query: 'CARD view' })).toEqual(['src/views', ' card.tsx (fine)'])
    expect(draw({ overriddenOnly: true })).toEqual([
      'src',
      ' views',
      '  card.tsx (fine)',
      ' gone.ts (broken)',
    ])
  })
})

describe('edits to a folder', () => {
  it.each(['src/views/grid/index.tsx', 'src/new/banner.tsx', '__parent__/shared/logo.tsx', 'src/theme.css'])(
    'forks %s in its place in the tree, and removes it without a trace',
    (path) => {
      const folder = addOverride({}, entry(path), manifest, false)
      const { file, original } = entry(path, folder)
      expect(folder[file]).toBe(original)
      expect(removeFile(folder, file, manifest)).toEqual({})
    },
  )

  it('merges a release into one fork and leaves the others', () => {
    const forks = ['src/views/card.tsx', 'src/views/grid/index.tsx']
    const folder = forks.reduce((files, path) => addOverride(files, entry(path), manifest, false), {})
    const modules = Object.entries(manifest.modules).map(([path, module]) => [
      path,
      { ...module, source: 'new\n' },
    ])
    const next = { ...manifest, release: 'two', modules: Object.fromEntries(modules) }
    const merged = upgradeFork(folder, forks[0], next).folder
    expect(forks.map((file) => merged[file])).toEqual(['new\n', folder[forks[1]]])
    expect(() => upgradeFork(merged, forks[0], next)).toThrow('nothing to merge')
  })

  it.each([
    ['a.ts', 'is already there'],
    ['../b.ts', 'Name a script'],
    ['src//b.ts', 'not a plain path'],
    ['notes.md', 'Name a script'],
    ['.forks/a.json', 'Name a script'],
  ])('refuses a new file named %s', (file, message) => {
    expect(() => addFile({ 'a.ts': '' }, file)).toThrow(message)
  })
})

describe('imports, for the type checker', () => {
  const { files, resolution } = projectOf(release)
  const overrides = ['src/views/card.tsx', 'src/views/grid.tsx', 'src/old/banner.tsx', 'src/my helper.ts']
  const uri = (path) => `file:///${path.split('/').map(encodeURIComponent).join('/')}`
  const names = [
    ...Object.keys(files).map((path) => `release/${path}`),
    ...overrides.map((path) => `overrides/${path}`),
  ]
  const resolve = createResolver(names.map(uri), resolution)

  it.each([
    ['overrides/src/views/card.tsx', './card', 'release/src/views/card.tsx'],
    ['overrides/src/views/grid.tsx', './card.js', 'overrides/src/views/card.tsx'],
    ['overrides/src/views/grid.tsx', '@/views/grid', 'release/src/views/grid/index.tsx'],
    ['overrides/src/views/card.tsx', '../my helper', 'overrides/src/my helper.ts'],
    ['overrides/src/views/card.tsx', '@/store', 'release/src/store.d.ts'],
    ['overrides/src/views/card.tsx', '../../../shared/logo', 'release/__parent__/shared/logo.tsx'],
    ['overrides/src/views/card.tsx', '@/new/banner', 'overrides/src/old/banner.tsx'],
    ['overrides/src/old/banner.tsx', './banner', 'release/src/new/banner.tsx'],
    ['overrides/src/views/card.tsx', 'react', 'release/node_modules/@types/react/index.d.ts'],
    ['release/src/views/grid/index.tsx', '../card', 'release/src/views/card.tsx'],
    ['overrides/src/views/card.tsx', 'constructor', undefined],
  ])('from %s, %j is %s', (importer, specifier, expected) => {
    expect(resolve(specifier, uri(importer))).toBe(expected && uri(expected))
  })
})

it('asks for a reload only where a change reaches a module that was copied', () => {
  const start = { 'src/views/grid.tsx': '', 'src/helper.ts': '' }
  const after = (changes) => staleCopies(start, { ...start, ...changes }, manifest)
  expect(after({ 'src/old/banner.tsx': '', 'theme.css': '' })).toEqual([])
  expect(after({ 'src/views/card.tsx': '' })).toEqual(['src/routes.ts'])
  expect(after({ 'src/helper.ts': 'changed' })).toEqual(['src/routes.ts'])
  expect(staleCopies(start, {}, manifest)).toEqual(['src/routes.ts'])
})

it("reads a page's report as text and numbers, whatever the page sent", () => {
  expect(readReport('nothing')).toBeUndefined()
  expect(readReport({ serial: 1, runtimes: [null, { namespace: {}, release: 'r' }], errors: 5 })).toEqual({
    serial: 1,
    startup: '',
    blank: false,
    stale: [],
    errors: [],
    runtimes: [
      { namespace: '', release: '', lacksLayer: false },
      { namespace: '', release: 'r', lacksLayer: false },
    ],
  })
})

it('marks the tags, attributes and text of JSX', () => {
  const lines = ['const a = <p id={<B.c />}>this is', '  new</p>']
  const data = jsxTokens(ts, lines.join('\n'))
  const found = []
  for (let at = 0, line = 0, column = 0; at < data.length; at += 5) {
    line += data[at]
    column = (data[at] ? 0 : column) + data[at + 1]
    found.push(`${JSX_TOKEN_TYPES[data[at + 3]]} ${lines[line].slice(column, column + data[at + 2])}`)
  }
  expect(found).toEqual(['tag p', 'jsxAttribute id', 'type B.c', 'jsxText this is', 'jsxText new', 'tag p'])
})

it('completes an address as a browser would, and takes only the web', () => {
  const typed = [' shop.example/a ', 'localhost:3000', 'shop.example:8443']
  expect(typed.map((text) => parseAddress(text).href)).toEqual([
    'https://shop.example/a',
    'http://localhost:3000/',
    'https://shop.example:8443/',
  ])
  for (const text of ['', 'data:text/html,a', 'file:///a'])
    expect(() => parseAddress(text)).toThrow('Give a web address')
})
