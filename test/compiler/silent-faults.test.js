import { describe, expect, it } from 'vitest'
import { compile, formatDiagnostic } from '../../dist/compiler.js'
import { releaseWith } from './support.js'

const CARD = 'src/card.tsx'
const MODULES = {
  [CARD]: 'export default () => <p className="group p-2" />',
  'src/Price.vue': '<template />',
  'src/labels.json': { source: '{}', type: 'json', open: true },
  'src/format.js': { exports: ['money'] },
  'react/jsx-runtime.js': { type: 'commonjs', open: true },
  'hooks/src/all.js': { exports: ['useState'], partial: true },
}
const manifest = releaseWith('r1', MODULES, {
  pluginVersion: '0.2.0',
  specifiers: { hooks: 'hooks/src/all' },
  define: { 'process.env.API': '"/api"' },
})

async function report(input, options) {
  const folder = typeof input === 'string' ? { [CARD]: input } : input
  const { diagnostics } = await compile(folder, { manifest, ...options })
  return diagnostics.map(formatDiagnostic).join('\n')
}

describe('a name that nothing binds', () => {
  it.each([
    [
      "a package's export",
      'export default () => useState(0)',
      /:1:22: "useState" is not defined/,
      "import { useState } from 'hooks'",
    ],
    [
      "an export of the app's",
      'export default () => money(1)',
      /:1:22: "money" is not defined/,
      "import { money } from './format'",
    ],
  ])('is an error if it is %s, and the import that is advised mends it', async (_, source, message, line) => {
    const text = await report(source)
    expect([text, /Add: (.*)/.exec(text)[1]]).toEqual([expect.stringMatching(message), line])
    expect(await report(`${line}\n${source}`)).toBe('')
  })

  it.each([
    ['a component', 'export default () => <Badge />', /:1:\d+: "Badge" is not defined/],
    [
      "a component that shares a name with one of the browser's classes",
      'export default () => <Lock />',
      /:1:\d+: "Lock" is not defined/,
    ],
    [
      'what may be a global of the page',
      'export default () => gtag()',
      /:1:22: warning: "gtag" is not defined/,
    ],
    ["one of Node's", 'export default () => Buffer.from("")', /warning: "Buffer" is not defined/],
    [
      'a variable that the release lacks',
      'export default process.env.OTHER',
      /warning: process\.env\.OTHER is not a build-time constant/,
    ],
    [
      'a variable that is chosen at run time',
      'export default (key) => process.env[key]',
      /warning: process\.env is not/,
    ],
  ])('is reported if it is %s', async (_, source, message) => expect(await report(source)).toMatch(message))

  it.each([
    'export default () => [window, document, structuredClone, new Image(), Intl, process.env.API]',
    'export default () => globalThis.gtag()',
    'export default () => typeof gtag === "function" && gtag()',
    'declare const gtag: () => void\nexport default () => gtag()',
    '/* global gtag, dataLayer:writable */\nexport default () => gtag(dataLayer)',
    'export default function () { return arguments.length }',
  ])('is not reported in: %s', async (source) => expect(await report(source)).toBe(''))
})

it("takes the original's word for a global of the page, with a manifest that has no record of them", async () => {
  const source = 'export default () => [gtag(), ref(1)]'
  const old = releaseWith('r0', {
    [CARD]: { source, needs: { vue: ['ref'] } },
    'vue/index.js': { exports: ['ref'] },
  })
  expect(await report(source, { manifest: old })).toMatch(/^src\/card\.tsx:1:31: "ref" is not defined/)
})

describe('a TypeScript namespace', () => {
  it.each([
    'namespace A { export const b = 1 }',
    'let a = 1; export namespace A.B { export function c() {} }',
    'namespace A { type T = "}"; console.log(1) }',
    'namespace /* of totals */ A\n{ namespace B { export enum C { D } } }',
    'module A { export class B {} }',
  ])('is refused if it holds values: %s', async (source) => {
    expect(await report(`${source}\nexport default 1`)).toMatch(/namespace that holds values.*\n.*--project/)
  })

  it.each([
    'export namespace A { export type B = { c: 1 }; export interface D { e(): void } namespace F {} }',
    'declare namespace A { export const b: 1; namespace C { const d: 2 } }',
    'declare global { namespace A { export const b: 1 } }',
    'const text = "namespace A { export const b = 1 }" // namespace C { export const d = 1 }',
    'const sign = <p>the module Cart {1}</p>',
  ])('is accepted if it does not: %s', async (source) =>
    expect(await report(`${source}\nexport default 1`)).toBe(''),
  )
})

describe('a stylesheet', () => {
  it.each(['@apply p-11', 'color: theme(colors.red)', '--at-apply: p-2', 'color: $brand', '@include card'])(
    'is told that only a CSS tool reads %s',
    async (text) =>
      expect(await report({ 'theme.css': `.a { ${text}; }` })).toMatch(
        /theme\.css:1:\d+: warning: .*\n.*--project/,
      ),
  )

  it('is not, of plain CSS that mentions such words', async () => {
    expect(
      await report({ 'theme.css': '/* @apply */ @layer a { [href$=pdf]::after { content: "@apply $5" } }' }),
    ).toBe('')
  })

  const withModule = (css) => ({
    [CARD]: 'export { default } from "./a.module.css"',
    'src/a.module.css': css,
  })
  it.each([
    ['.a { composes: b }', /has no class "b" to compose/],
    ['.b {} .a .c { composes: b }', /selector is one class/],
    ['.a { composes: b from "./gone.module.css" }', /can take classes only from/],
  ])('is refused for %s', async (css, message) => expect(await report(withModule(css))).toMatch(message))

  it("of a single-file component comes from the hook's `css`, or is missed", async () => {
    const folder = { 'src/Price.vue': '<template />\n<style>.price { color: red }</style>' }
    expect(await report(folder, { transform: () => 'export default {}' })).toMatch(
      /Price\.vue:2:1: warning: The transform left out/,
    )
    const transform = () => ({ code: 'export default {}', css: '.price { color: red }' })
    expect(await compile(folder, { manifest, transform })).toMatchObject({
      diagnostics: [],
      script: expect.stringContaining('.price { color: red }'),
    })
  })
})

describe('with utility CSS', () => {
  const utilities = { generator: 'tailwind-4', sheets: [], classes: ['p-2', 'md:p-8'], definitions: [] }
  const options = { manifest: releaseWith('r1', MODULES, { utilities }) }
  const helpers = 'const cn = String, cva = String, look = String\n'

  it.each([
    'export default () => <p className="p-2 p-11" />',
    'export default (big) => <p className={cn("md:p-8", big === "yes" && "p-11", look({ size: "small" }))} />',
    'export default (big) => <p className={cn({ "p-11": big })} />',
    'export default (size) => <p className={`p-11 text-${size}`} />',
    'export default cva("p-2", { variants: { size: { "extra-large": "p-11" } }, defaultVariants: { size: "extra-large" } })',
    'export default () => \'<p class="p-11">Hi</p>\'',
  ])('names the class that has no rule in: %s', async (source) => {
    expect(await report(helpers + source, options)).toMatch(
      /card\.tsx:2:\d+: warning: .* a style for: p-11\.\n.*--project/,
    )
  })

  it("says nothing of the original's classes, or of those that the folder styles", async () => {
    const folder = {
      [CARD]: 'export default () => <p className="group acme md:p-8" title="p-11" />',
      'theme.css': '.acme { top: 0 }',
    }
    expect(await report(folder, options)).toBe('')
  })
})

describe('no input hangs the compiler or overflows its stack', () => {
  const nest = (open, middle, close, depth) => open.repeat(depth) + middle + close.repeat(depth)
  it.each([
    [
      'generic arrows',
      { 'src/card.ts': `export default ${nest('<T>(a = ', '1', ')', 30)}` },
      /nested too deeply/,
    ],
    [
      'conditional arrows',
      `export default ${nest('a ? (b = ', '1', ') : c', 40)}`,
      /nested too deeply|not defined/,
    ],
    ['comments after `namespace`', `export default 1 // namespace ${'/**/'.repeat(200)}!`, /^$/],
    ['brackets', `export default ${nest('[', '', ']', 100_000)}`, /nested too deeply|stack space/],
    ['JSX', `export default ${nest('<a>', '', '</a>', 50_000)}`, /nested too deeply|stack space/],
    ['a long sum', `export default require(${'1 + '.repeat(100_000)}1)`, /nested too deeply|stack space/],
    ['a long chain', `export default window${'.a'.repeat(100_000)}`, /nested too deeply|^$/],
    ['JSON', { 'src/labels.json': nest('{"a":[', '1', ']}', 10_000) }, /^$/],
    ['CSS', { 'theme.css': nest('a{', '', '}', 100_000) }, /^$/],
    [
      'helpers that pass on each other',
      Object.fromEntries(
        Array.from({ length: 3000 }, (_, at) => [
          at ? `src/${at}.js` : CARD,
          at < 2999 ? `export * from './${at + 1}'` : 'export const a = 1',
        ]),
      ),
      /^$/,
    ],
  ])('such as %s', async (_, input, message) => expect(await report(input)).toMatch(message))
})

describe('JSON', () => {
  it('may have comments and trailing commas', async () => {
    const text = '// Labels\n{ "url": "http://a/*b*/", /* cart */ "list": [1, ",]",\n], }'
    const { script } = await compile({ 'src/labels.json': text }, { manifest })
    expect(script).toContain(JSON.stringify('{"url":"http://a/*b*/","list":[1,",]"]}'))
  })

  it.each(['[,]', '{ "a": 1,, }', '{ "a": 1 /* open', '[1 2]'])('is still refused as %s', async (text) => {
    expect(await report({ 'src/labels.json': text })).toMatch(/labels\.json:1:\d+: This is not valid JSON/)
  })
})
