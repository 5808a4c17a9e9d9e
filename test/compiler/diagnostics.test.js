import { createRequire } from 'node:module'
import fc from 'fast-check'
import { parse } from 'acorn'
import { describe, expect, it } from 'vitest'
import {
  compile,
  decodeText,
  formatDiagnostic,
  InputError,
  LIMITS,
  parseManifest,
} from '../../dist/compiler.js'
import { releaseWith, scriptFor, utf16 } from './support.js'

const manifest = releaseWith(
  'r1',
  {
    'src/views/card.tsx': 'export default 1',
    'src/views/price.ts': 'export const price = 1\nexport const discount = 2',
    'src/views/größe und maß.ts': 'export default 1',
    'src/labels.json': { source: '{}', type: 'json', open: true },
    'src/App.vue': '<template />',
    'src/config.js': { exports: ['config'], async: true },
    'src/secret.js': { importable: undefined },
    'src/views/card.module.css': { type: 'style', exports: ['title'], partial: true },
    'date-fns/index.js': { exports: ['format', 'parse'], partial: true },
    'react/jsx-runtime.js': { type: 'commonjs', open: true },
    '../shared/button.js': 'export default 1',
  },
  { aliases: { '@': 'src' }, specifiers: { 'date-fns': 'date-fns' } },
)
const CARD = 'src/views/card.tsx'

async function report(folder) {
  const { ok, diagnostics } = await compile(typeof folder === 'string' ? { [CARD]: folder } : folder, {
    manifest,
  })
  return { ok, text: diagnostics.map(formatDiagnostic).join('\n'), count: diagnostics.length }
}

describe('an error gives the place, the cause and the remedy', () => {
  it.each([
    [
      'a name that the build left out',
      `type A = 1\n\nimport { addDays } from 'date-fns'\naddDays()`,
      /card\.tsx:3:10: "addDays" from "date-fns" is not in release r1\.\nAdd "date-fns" to .*`shared`.*format, parse\.$/,
    ],
    [
      'a misspelt export',
      `import { discont } from './price'; discont`,
      /:1:10: "\.\/price" has no export "discont".*\nImport one of: discount, price/,
    ],
    ['a missing default', `import price from './price'; price`, /:1:8: .* no export "default"/],
    [
      'a missing member of a namespace',
      `import * as all from '@/views/price'\nall.prize`,
      /:2:5: .* no export "prize".*\n.*: price/,
    ],
    ['a missing re-export', `export { nope as default } from './price'`, /:1:10: .* no export "nope"/],
    [
      'a missing name of an import()',
      `async () => { const { nope } = await import('./price') }`,
      /:1:23: .* no export "nope"/,
    ],
    [
      'a misspelt module',
      `import './prise'`,
      /:1:8: "\.\/prise" is not in release r1.*\nThe nearest are: \.\/price,/,
    ],
    ['a module in another folder', `import('../price')`, /:1:8: .*\nThe nearest are: \.\/price,/],
    ['a misspelt alias', `import '@/view/price'`, /The nearest are: @\/views\/price,/],
    ['a package that is not shared', `import 'lodash'`, /add "lodash" to the plugin's `shared`/],
    ['a name of Object.prototype', `import 'constructor'`, /"constructor" is not in release/],
    [
      'a module that is private to the app',
      `import '../secret'`,
      /has "\.\.\/secret", but not for overrides.*\n.*"src\/secret"/,
    ],
    ['an import from outside the folder', `import '../../../../etc/x'`, /:1:8: .* is not in release/],
    ['a syntax error', `const a: number = 1\nconst b = <div></span>(;`, /card\.tsx:2:\d+: /],
    [
      'an unfinished closing tag',
      `export default <p>\n  <b>a</b\n  <i />\n</p>`,
      /:2:10: Expected ">" after "<\/b"\.$/,
    ],
    [
      'a fault after a template and JSX',
      `import * as all from './price'\nlet a: string = \`\${1}\`\nlet b: object = <i id="a">{all.nope}</i>`,
      /:3:32: .* no export "nope"/,
    ],
    [
      'a second declaration',
      `let a: number; let a: string`,
      /:1:20: Identifier 'a' has already been declared/,
    ],
    [
      'an assignment to an import',
      `import { price } from './price'\nprice = 2`,
      /:2:1: The import "price" cannot be assigned/,
    ],
    ['top-level await', `\n  await 1`, /:2:3: This is top-level await, but the app does not wait/],
    ['an import with top-level await', `import '../config'`, /:1:8: "\.\.\/config" has top-level await/],
    [
      'a namespace with values',
      `\nexport namespace A { export const b = 1 }`,
      /:2:1: .*namespace.*\n.*`transform`/,
    ],
    ['a decorator', `@sealed class A {}`, /:1:1: .*\nDecorators.*`transform`/],
    [
      'a worker',
      `new Worker(new URL('./w.js', import.meta.url))`,
      /:1:20: Only the bundler can build a worker/,
    ],
    ['import.meta.glob', `import.meta.glob('./*.js')`, /:1:1: import\.meta\.glob needs the bundler/],
    [
      'conflict markers',
      `\n<<<<<<< a\n1\n=======\n2\n>>>>>>> b\n`,
      /:2:1: This merge conflict is not resolved/,
    ],
    ['code nested too deeply', `export default ${'['.repeat(50_000)}`, /nested too deeply|stack/],
    ['bad JSON', { 'src/labels.json': '{\n  "a": oops\n}' }, /labels\.json:2:8: This is not valid JSON/],
    [
      'a missing value in JSON',
      { 'src/labels.json': '{\n  "a": \n}' },
      /labels\.json:3:1: This is not valid JSON/,
    ],
    ['a Vue file', { 'src/App.vue': '<template />' }, /App\.vue:1:1: .*\.vue.*\n.*`transform`.*--wrap/],
    ['an unclosed CSS block', { 'a.css': 'a {}\nb { color: red' }, /a\.css:2:3: This "{" is never closed/],
    [
      'a remote @import',
      { 'a.css': '\n@import url("https://fonts.example/a.css");' },
      /a\.css:2:1: A script can only @import/,
    ],
    [
      'a url() that the script cannot carry',
      { 'a.css': 'a { background: url(a.png) }' },
      /a\.css:1:17: "a\.png" .*\nHost the file/,
    ],
    [
      'a class that no element can have',
      { 'src/views/card.module.css': '.title {} .titel {}' },
      /no such class: \.titel\./,
    ],
    [
      'a misnamed file, but not its helper',
      { 'src/view/card.tsx': `import '../helper'`, 'src/helper.js': '' },
      /^src\/view\/card\.tsx:1:1: .*matches no exposed module.*\n.*: src\/views\/card,/,
    ],
    ['a file of an unexposed module', { 'src/secret.js': '' }, /does not expose "src\/secret".*\n.*`expose`/],
    ['two files with one logical path', { [CARD]: '', 'src/views/card/index.js': '' }, /same logical path/],
    ['a path that leaves the folder', { '../shared/button.js': '' }, /leaves the folder/],
    ['an absolute path', { '/src/views/card.tsx': '' }, /leaves the folder/],
    ['a Windows path', { 'src\\views\\card.tsx': '' }, /forward slashes/],
    ['a file past the limit', ' '.repeat(LIMITS.fileSize + 1), /at most 2 MB/],
    [
      'too many files',
      Object.fromEntries(Array.from({ length: LIMITS.folderFiles + 1 }, (_, n) => [`${n}.js`, ''])),
      /at most 5000 files/,
    ],
  ])('for %s', async (_, folder, message) => {
    expect(await report(folder)).toEqual({ ok: false, count: 1, text: expect.stringMatching(message) })
  })

  it('for no more than the first hundred or so faults of a file', async () => {
    const { ok, count, text } = await report(`import './nope'\n`.repeat(5000))
    expect([ok, count, text]).toEqual([false, 102, expect.stringContaining('more than 100 faults')])
  })

  it('for every file at once', async () => {
    expect((await report({ [CARD]: `import './a'; import './b'`, 'src/views/price.ts': '(' })).count).toBe(3)
  })
})

it.each([
  [
    'a constant that the release lacks',
    `process.env.TOKEN`,
    /:1:1: warning: process\.env\.TOKEN is not a build-time constant/,
  ],
  [
    'the whole of a package that the build holds in part',
    `import * as all from 'date-fns'; console.log(all)`,
    /warning: .* only these exports .*format, parse/,
  ],
  [
    "a helper that hides the app's module",
    { [CARD]: `import '../secret'`, 'src/secret.js': '' },
    /secret\.js:1:1: warning: .*The app keeps its own/,
  ],
])('warns of %s', async (_, folder, message) => {
  expect(await report(folder)).toEqual({ ok: true, count: 1, text: expect.stringMatching(message) })
})

it('compiles JSX for the runtime that the original used, and warns of a classic pragma that is missing', async () => {
  const runtime = { type: 'commonjs', open: true }
  const mixed = releaseWith(
    'r1',
    {
      'a.jsx': { source: '', imports: { 'preact/jsx-runtime': 'preact/jsx-runtime' } },
      'b.jsx': '',
      'preact/jsx-runtime.js': runtime,
    },
    { jsx: { runtime: 'classic', pragma: 'React.createElement', pragmaFrag: 'React.Fragment' } },
  )
  const { diagnostics } = await compile({ 'a.jsx': '<a />', 'b.jsx': '<b><i /></b>' }, { manifest: mixed })
  expect(diagnostics).toMatchObject([{ file: 'b.jsx', severity: 'warning', code: 'jsx' }])
})

it('lets code ask whether an export is there', async () => {
  expect(await report(`import * as all from './price'; if (all.next) all.next()`)).toMatchObject({
    ok: true,
    count: 0,
  })
})

it('gives diagnostics or a script that parses, for any damage to a source', async () => {
  const source = `import d, * as p from './card'\nimport { price } from './price'\nexport default class A<T> { x = \`é\${price}\` }\nexport const f = async () => import('./price').then(() => ({ price, d, p }))\n`
  const edit = fc.tuple(
    fc.nat(source.length),
    fc.nat(12),
    fc.constantFrom('', ';', '\n', '(', '}', '/', '`', '<', ' await ', ' price ', 'export ', '__X__'),
  )
  const property = fc.asyncProperty(fc.array(edit, { maxLength: 2 }), async (edits) => {
    const text = edits.reduce(
      (code, [at, length, insert]) => code.slice(0, at) + insert + code.slice(at + length),
      source,
    )
    const result = await compile({ [CARD]: text }, { manifest })
    if (result.ok) parse(result.script, { ecmaVersion: 'latest' })
    else expect(result.diagnostics[0].line).toBeLessThanOrEqual(text.split('\n').length)
  })
  await fc.assert(property, { seed: 7, numRuns: 200 })
})

it('gives the same result through require()', async () => {
  const folder = { [CARD]: 'export default "é"', 'a.css': 'a {}' }
  const required = createRequire(import.meta.url)('../../dist/compiler.cjs')
  expect(await required.compile(folder, { manifest })).toEqual(await compile(folder, { manifest }))
  expect(required.mergeText('a\nb', 'c\nb', 'd\nb').conflicts).toEqual([1])
})

describe('input', () => {
  const source = 'export default `größe\n€ 😀`\n'
  const forms = {
    'a BOM': (text) => Buffer.from(`\uFEFF${text}`),
    CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    'UTF-16': (text) => utf16(text.replaceAll('\n', '\r\n')),
    'big-endian UTF-16': (text) => utf16(text, { bigEndian: true }),
    'UTF-16 without a BOM': (text) => utf16(text, { bom: false }),
  }

  it.each(Object.keys(forms))('with %s reads as the clean text', (form) => {
    expect(decodeText(forms[form](source), 'a.js')).toBe(source)
    expect(parseManifest(forms[form](JSON.stringify(manifest, null, 2)))).toEqual(manifest)
  })

  it('gives one script whatever the line endings, the Unicode form of names, or the notes beside the sources', async () => {
    const file = 'src/views/größe und maß.ts'
    const notes = {
      'README.md': '# (',
      'src/.DS_Store': '(',
      '.git/x.js': '(',
      'NOTES.txt': '(',
      'tsconfig.json': '(',
    }
    const untidy = { [file.normalize('NFD')]: `\uFEFF${source.replaceAll('\n', '\r\n')}`, ...notes }
    expect(await scriptFor(untidy, manifest)).toBe(await scriptFor({ [file]: source }, manifest))
  })

  it('reaches a module above the context through __parent__', async () => {
    expect((await compile({ '__parent__/shared/button.js': '' }, { manifest })).modules).toEqual([
      '../shared/button',
    ])
  })

  it('that cannot be decoded is an error that names the file and the place', () => {
    expect(() => decodeText(Buffer.from('//\nlet café', 'latin1'), 'a.js')).toThrow(/^a\.js:2:8: .*UTF-8/)
    expect(() => decodeText(Buffer.from([0xff, 0xfe, 0, 0, 65, 0, 0, 0]), 'a.js')).toThrow(
      /^a\.js:1:1: .*UTF-32/,
    )
  })

  it.each([
    ['from a newer format', { ...manifest, format: 2 }, /format 2.*\nUpdate unplugin-overrides/],
    ['that is some other JSON', { name: 'shop' }, /not a manifest/],
    ['that is cut short', JSON.stringify(manifest).slice(0, 99), /m\.json:1:\d+: This is not valid JSON/],
    [
      'with a bad field',
      { ...manifest, modules: { a: { id: 'x', exports: 'a' } } },
      /"exports" of module "a" must be a list/,
    ],
    [
      'with a constant that is not an expression',
      { ...manifest, define: { A: '1); other(' } },
      /"A" .*not an expression/,
    ],
    ['past the limit', new Uint8Array(LIMITS.manifestSize + 1), /at most 128 MB/],
  ])('refuses a manifest %s', (_, input, message) => {
    expect(() => parseManifest(input, 'm.json')).toThrow(InputError)
    expect(() => parseManifest(input, 'm.json')).toThrow(message)
  })
})
