import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import Babel from '@babel/standalone'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import fc from 'fast-check'
import { beforeAll, describe, expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { rspack } from '../support/bundlers.js'
import { openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { scriptFor } from './support.js'

const app = {
  'src/index.js': `import * as subject from './subject.js'; import * as slow from './slow.js'; globalThis.app = { subject, slow }`,
  'src/subject.js': `export default 'original'; export const kept = 'kept'`,
  'src/slow.js': `export default await 'original'`,
}
let build
beforeAll(async () => {
  const define = {
    __DEV__: 'false',
    'process.env.API': '"/api"',
    'import.meta.env.MODE': '"test"',
    'typeof window': '"object"',
    __LIMITS__: '{ most: 3 }',
  }
  const jsx = { runtime: 'classic', pragma: 'h', pragmaFrag: 'Frag' }
  build = await rspack.build(createProject(app), {
    options: { expose: ['src/subject.js', 'src/slow.js'], define, jsx },
  })
})

async function run(folder, options, name = 'subject') {
  const page = await openPage(build)
  // It has no stylesheets, so scripts must take it for a worker.
  delete page.global.document
  page.run(await scriptFor(folder, build.manifest, options))
  await page.settle()
  expect(page.consoleErrors).toEqual([])
  return plain(await page.app[name].default)
}

const LIB = `export let n = 0; export function bump() { n++; return this === undefined }
  export const tag = function (s) { return [this === undefined, s[0]] }; export class K { v = 1 }; export default 'lib'`

/** Each is run by Node as real ES modules too, and must give the same. */
const MODULES = {
  'live bindings, and calls without `this`': `import { n, bump, tag } from './lib.js'; export default [n, bump(), n, bump?.(), tag\`x\`]`,
  'assignments to exports': `export let n = 0, m
    function f() { return++n }
    n++
    ++n
    ;[m = 1] = []; ({ m } = { m: m + (n += f()) })
    export default [n--, n, m]`,
  'shadowed imports': `import { n } from './lib.js'
    function f(n) { return n }
    const g = () => { { var n = 5 } return n }
    let c; try { throw 7 } catch (n) { c = n }
    n: for (const n of [1]) break n
    export default [f(2), g(), c, { n }, { n: 1 }.n, ((a = n) => a)(), class { static n = n }.n, (({ z = n }) => z)({})]`,
  'code without semicolons': `const seen = []
    import { bump, K } from './lib.js'
    seen.push(1)
    bump()
    if (!seen) bump()
    else bump()
    const k = new K
    import './lib.js'
    ;[2].forEach((x) => seen.push(x))
    export default [seen, k.v]`,
  'imports that are hoisted': `const early = lib; import lib from './lib.js'; export default early`,
  're-exports': `import * as all from './barrel.js'; all.bump(); export default [Object.keys(all).sort(), all.n, all.ns.n, all['a b'], all.again]`,
  'destructured and renamed exports': `import * as own from './patterns.js'; export default { ...own }`,
  'a hoisted default function in a cycle': `import a from './a.js'; export default a()`,
  'names of default exports': `import c from './class.js'; import f from './arrow.js'; export default [c.name, f.name, f()]`,
  'strict mode': `let threw; try { undeclared = 1 } catch { threw = true } export default [threw, this === undefined]`,
  'variables named like the machinery': `const $o = 1, $o0 = 2, module = 3, exports = 4, require = 5, Promise = 6
    export default import('./lib.js').then((lib) => [$o, $o0, module, exports, require, Promise, lib.default])`,
  'import() after the code that follows it': `globalThis.order = []; const p = import('./logs.js'); order.push('first'); export default p.then(() => order)`,
  'import() of a template': `const load = (name) => import(\`./locales/\${name}.js\`).then((m) => m.default, () => 'none')
    export default Promise.all([load('de'), load('fr'), load('xx')])`,
  'import() of a module with top-level await': `export default import('./waits.js').then((m) => m.default)`,
  'a hashbang and a last-line comment': `#!/usr/bin/env node\nexport default 1 // the end`,
  'text that HTML would read': `const é = 1, 𠮷 = 2, script = 3; /* </script> */ // <!-- é
    const strings = () => ((s) => s)\`</script>\${1}é\\u{\`
    class P { #ü = 4; v = this.#ü }
    export default ['</script><!--<script>', "\\</SCRIPT", \`<!-- \${é} \\\` $\\{ é\`, String.raw\`</script>\\n\${𠮷, 3}é\`,
      strings() === strings(), strings().raw, /<!--[</script>]é/giu.source, /(?<!--)é/.test('é'), 1 </script/.source.length,
      2<script, { é }, new P().v, '\u2028\0'.length,\u00a0typeof/é/]`,
}
const HELPERS = {
  'lib.js': LIB,
  'barrel.js': `import lib from './lib.js'; export * from './lib.js'; export * as ns from './lib.js'; export { default as 'a b' } from './lib.js'; export { lib as again }`,
  'patterns.js': `export const { a, b: [c, ...d], e = 5 } = { a: 1, b: [2, 3] }, f = (x) => x; let g = 1; export { g as h, g as default }; g++`,
  'a.js': `import { seen } from './b.js'; export /* c */ default /* ( */ function /* ( */ () { return typeof seen }\n(0)`,
  'b.js': `import a from './a.js'; export const seen = a.length`,
  'class.js': 'export default class {}\n[1].map(String)',
  'arrow.js': 'export default (() => 1);',
  'logs.js': `order.push('second')`,
  'locales/de.js': `export default 'Hallo'`,
  'locales/fr.js': `export default 'Salut'`,
  'waits.js': `import lib from './lib.js'; export default await Promise.resolve(lib)`,
}

function helpersOf(source, found = {}) {
  for (const [name, text] of Object.entries(HELPERS)) {
    if (found[`src/${name}`] || !source.includes(`./${name.replace(/\/.*/, '/')}`)) continue
    found[`src/${name}`] = text
    helpersOf(text, found)
  }
  return found
}

describe('an ES module', () => {
  let native
  beforeAll(() => {
    const cases = Object.values(MODULES).map((source, index) => [`${index}/src/subject.js`, source])
    const helpers = cases.flatMap(([, source], index) =>
      Object.entries(helpersOf(source)).map(([file, text]) => [`${index}/${file}`, text]),
    )
    const root = createProject({
      'package.json': '{ "type": "module" }',
      'main.js': `const all = []; for (let i = 0; i < ${cases.length}; i++) all.push(await (await import('./' + i + '/src/subject.js')).default); console.log(JSON.stringify(all))`,
      ...Object.fromEntries([...cases, ...helpers]),
    })
    native = JSON.parse(execFileSync(process.execPath, [join(root, 'main.js')]))
  })

  it.each(Object.keys(MODULES))('behaves as in Node with %s', async (name) => {
    const folder = { 'src/subject.js': MODULES[name], ...helpersOf(MODULES[name]) }
    expect(await run(folder)).toEqual(native[Object.keys(MODULES).indexOf(name)])
    expect(await scriptFor(folder, build.manifest)).not.toMatch(/<\/?script|<!--|[^\t\n -~]/i)
  })

  it('keeps any string, in a script that HTML cannot end early', async () => {
    const piece = fc.oneof(
      fc.constantFrom('</script>', '<!--', '<script ', '\\', '`', '${', '\u2028', '\r'),
      fc.string({ unit: 'binary', maxLength: 3 }),
    )
    const page = await openPage(build)
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 6 }), async (pieces) => {
      const text = pieces.join('')
      const literal = JSON.stringify(text)
      const template = `\`${literal.slice(1, -1).replace(/[`$]/g, '\\$&')}\``
      const source = `import json from './text.json'; export default [${literal}, ${template}, ((s) => s[0])${template}, json]`
      const script = await scriptFor({ 'src/subject.js': source, 'src/text.json': literal }, build.manifest, {
        name: `n${text}`,
      })
      expect(script).not.toMatch(/<\/?script|<!--|[^\t\n -~]/i)
      page.run(script)
      expect([...page.app.subject.default]).toEqual([text, text, text, text])
    })
    await fc.assert(property, { seed: 3, numRuns: 60 })
  })

  it('may await where the original does, through helpers too', async () => {
    const folder = {
      'src/slow.js': `import old from './slow'; import w from './waits.js'; export default [old, w, await 1]`,
      ...helpersOf('./waits.js'),
    }
    expect(await run(folder, {}, 'slow')).toEqual(['original', 'lib', 1])
  })
})

describe('other source', () => {
  it('compiles TypeScript, and leaves out files that only give types', async () => {
    const source = `import type { A } from './types'; import { B } from './more-types'
      enum E { X = 2 } namespace OnlyTypes { export type T = 1 }
      abstract class Base<T> { declare d: T; constructor(public p: T) {} }
      class C extends Base<number> {}
      export default [E.X, new C(<number>3).p, { a: 1 } satisfies A as B]`
    const types = {
      'src/types.ts': 'export type A = {}',
      'src/more-types.ts': 'export class B {}',
      'src/env.d.ts': 'declare const x: 1',
    }
    expect(await run({ 'src/subject.ts': source, ...types })).toEqual([2, 3, { a: 1 }])
  })

  it("takes JSX settings from the manifest, and then from the file's comments", async () => {
    const body = `const h = (t) => 'h ' + t, g = (t) => 'g ' + t, Frag = 'frag'; export default [<b />, <></>]`
    expect(await run({ 'src/subject.js': body })).toEqual(['h b', 'h frag'])
    expect(await run({ 'src/subject.tsx': `/** @jsx g */ ${body}` })).toEqual(['g b', 'g frag'])
  })

  it('replaces build-time constants, but not local variables or properties', async () => {
    const source = `const { API } = process.env
      if (__DEV__) require('./gone'); __DEV__ && import('./gone')
      export default [API, process.env['API'].length, { __DEV__ }, ((__DEV__) => __DEV__)(1), { __DEV__: 2 }.__DEV__,
        import.meta.env.MODE, import.meta.env, typeof window, __LIMITS__.most, process.env.NODE_ENV, global === globalThis]`
    expect(await run({ 'src/subject.js': source })).toEqual([
      '/api',
      4,
      { __DEV__: false },
      1,
      2,
      'test',
      { MODE: 'test' },
      'object',
      3,
      'production',
      true,
    ])
  })

  it('gives a class of a CSS module those that it composes', async () => {
    const folder = {
      'src/subject.js': `import a from './a.module.css'; import base from './base.module.css'
        export default [a.primary, [a.primary.split(' ')[0], a.button.split(' ')[0], 'wide', base.reset].join(' ')]`,
      'src/a.module.css': `.button { composes: reset from './base.module.css'; top: 0 }
        .primary { composes: button; composes: wide from global }`,
      'src/base.module.css': '.reset { margin: 0 }',
    }
    const [classes, expected] = await run(folder)
    expect(classes).toBe(expected)
  })

  it('imports JSON, SVG and CommonJS helpers, with or without extension', async () => {
    const folder = {
      'src/subject.js': `import data, { a } from './data'; import icon from './icon.svg'; import old, { b } from './old'; import dir from './dir'
        let optional; try { require('not-there') } catch (error) { optional = error.code }
        export default [Object.keys(data), a, decodeURIComponent(icon), old(), b, dir, optional, new (require('./old'))() instanceof old]`,
      'src/data.json': '{ "a": 1, "__proto__": 2 }',
      'src/icon.svg': '<svg>é</svg>',
      'src/old.cjs':
        `var same = this === exports; exports = module.exports = function () { return [same, 010] }; exports.b = 2; exports.prototype = {}`.replace(
          'return [same, 010]',
          'if (!new.target) return [same, 010]',
        ),
      'src/dir/index.ts': 'export default 3',
    }
    expect(await run(folder)).toEqual([
      ['a', '__proto__'],
      1,
      'data:image/svg+xml,<svg>é</svg>',
      [true, 8],
      2,
      3,
      'MODULE_NOT_FOUND',
      true,
    ])
  })

  it('does not take a comparison for an HTML comment', async () => {
    expect(await run({ 'src/subject.js': 'let b = 1; export default [0<!--b, b]' })).toEqual([true, 0])
  })

  it('lets CommonJS stand for an ES module', async () => {
    expect(await run({ 'src/subject.js': `module.exports = [require('./subject').kept]` })).toEqual(['kept'])
  })

  it('never runs the override', async () => {
    await scriptFor({ 'src/subject.js': 'globalThis.ranWhileCompiling = true' }, build.manifest)
    expect(globalThis.ranWhileCompiling).toBeUndefined()
  })
})

describe('the transform hook', () => {
  const babel = (source, filename) =>
    Babel.transform(source, {
      filename,
      sourceMaps: true,
      plugins: [['proposal-pipeline-operator', { proposal: 'hack', topicToken: '%' }]],
    })

  it('runs a Babel plugin for syntax that the compiler lacks', async () => {
    const folder = {
      'src/subject.js': `import old from './subject'\nexport default old |> %.toUpperCase() |> [%]`,
    }
    expect((await compile(folder, { manifest: build.manifest })).diagnostics).toMatchObject([
      { code: 'syntax', line: 2 },
    ])
    expect(await run(folder, { transform: babel })).toEqual(['ORIGINAL'])
  })

  it("gives positions in the file as written, for its own errors and the compiler's", async () => {
    const first = async (source) =>
      (await compile({ 'src/subject.js': source }, { manifest: build.manifest, transform: babel }))
        .diagnostics[0]
    expect(await first(`\n\n\n   import {   nope } from './subject'`)).toMatchObject({
      code: 'missing-export',
      line: 4,
      column: 15,
    })
    expect(await first('\n\nlet x = )')).toMatchObject({ code: 'transform', line: 3, column: 9 })
  })

  it('may be asynchronous, and may add a kind of file', async () => {
    const transform = async (source, file) =>
      file.endsWith('.graphql') ? `export default ${JSON.stringify(source)}` : null
    const folder = { 'src/subject.js': `export { default } from './q.graphql'`, 'src/q.graphql': '{ a }' }
    expect(await run(folder, { transform })).toBe('{ a }')
  })
})

it.each(['plain', 'é </script>'])(
  'maps a stack trace back to the source, with the text "%s" before it',
  async (text) => {
    const folder = {
      'src/subject.ts': `import { boom } from './boom'\nexport default (): void => boom()`,
      'src/boom.tsx': `interface A {\n  a: 1\n}; \`\${0}\`\nexport const boom = (a?: A, b: string = '${text}'): never => { throw new Error(b) }`,
    }
    const { script, map } = await compile(folder, { manifest: build.manifest })
    const page = await openPage(build)
    page.run(script, 'tenant.js')
    const stack = page.run('try { app.subject.default() } catch (error) { error.stack }')
    const [thrower, caller] = [...stack.matchAll(/tenant\.js:(\d+):(\d+)/g)].map(([, line, column]) =>
      originalPositionFor(new TraceMap(map), { line: Number(line), column: column - 1 }),
    )
    const column = folder['src/boom.tsx'].split('\n')[3].indexOf('new Error')
    expect(thrower).toMatchObject({ source: 'overrides:///src/boom.tsx', line: 4, column })
    expect(caller).toMatchObject({ source: 'overrides:///src/subject.ts', line: 2 })
    expect(map.sourcesContent.toSorted()).toEqual(Object.values(folder).toSorted())
  },
)
