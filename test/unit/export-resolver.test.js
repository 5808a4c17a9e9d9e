import { SourceTextModule } from 'node:vm'
import { parse as parseWithAcorn } from 'acorn'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { createAsyncExportResolver, createExportResolver } from '../../src/analysis/export-resolver.js'
import { readModuleRecord } from '../../src/analysis/module-record.js'
import { awaitsAtTopLevel, parse } from '../../src/analysis/parse.js'
import { analyzeScopes, isReassigned } from '../../src/analysis/scopes.js'
import { findTopLevelAwait } from '../../src/analysis/top-level-await.js'

const acorn = (code) => parseWithAcorn(code, { ecmaVersion: 'latest', sourceType: 'module' })
const hostOf = (files) => ({
  recordOf: (key) => files[key] && readModuleRecord(parse(files[key]).program),
  resolve: (request) => request,
})

describe('the module record', () => {
  const code = `
    import a, * as all from 'x'; export {} from 'types'; export * from 'y'; export * as 'n s' from 'z'
    import data from 'd' with { type: 'json' }
    export { a, all, b as c }; export const { d, e: [f = 1], ...g } = data; export default a; let b`

  it('is the same from Oxc and from Acorn', () => {
    const record = readModuleRecord(parse(code).program)
    expect(readModuleRecord(acorn(code))).toEqual(record)
    expect(record.requests.map(({ request }) => request)).toEqual(['x', 'types', 'y', 'z', 'd'])
    expect(record.requests[4].attributes).toEqual({ type: 'json' })
    expect(record.localExports.map(Object.values).join(' ')).toBe('c,b d,d f,f g,g default')
    expect(record.indirectExports.map(({ exported, imported }) => [exported, imported])).toEqual([
      ['n s', undefined],
      ['a', 'default'],
      ['all', undefined],
    ])
  })

  it('leaves out types', () => {
    const text = `import type A from 'a'; export type { B } from 'b'; export { type C, d } from 'c'
      export interface E {}; export type F = 1; export declare const g: 1; export enum H {}
      export function i(): void; export function i() {}`
    const { localExports, indirectExports, imports } = readModuleRecord(parse(text, 'a.ts').program)
    expect([...imports, ...indirectExports, ...localExports].map(({ exported }) => exported)).toEqual([
      'd',
      'H',
      'i',
    ])
  })
})

describe('the export resolver', () => {
  const KEYS = ['m0', 'm1', 'm2', 'm3']
  const NAMES = ['a', 'b', 'default']
  const key = fc.constantFrom(...KEYS)
  const way = fc.oneof(fc.constant('none'), fc.constant('local'), fc.tuple(key, fc.constantFrom(...NAMES)))
  const shape = fc.record({ ways: fc.tuple(way, way, way), stars: fc.subarray(KEYS) })
  const textOf = ({ ways, stars }, own) =>
    [
      ...NAMES.map((name, at) => {
        if (ways[at] === 'none') return ''
        return ways[at] === 'local'
          ? `const _${name} = '${own} _${name}'; export { _${name} as ${name} }`
          : `export { ${ways[at][1]} as ${name} } from '${ways[at][0]}'`
      }),
      ...stars.map((star) => `export * from '${star}'`),
      'export {}',
    ].join('\n')

  /** What importing one name gives in this engine, `undefined` if the graph does not link, or `null` if it cannot tell. */
  async function imported(files, name) {
    const modules = new Map(KEYS.map((other) => [other, new SourceTextModule(files[other])]))
    const main = new SourceTextModule(`export { ${name} as value } from 'm0'`)
    try {
      await main.link((request) => modules.get(request))
      await main.evaluate()
      return main.namespace.value
    } catch (error) {
      // V8 refuses some circles that the language allows, as another `export *` has the name.
      return error.message.includes('Detected cycle') ? null : undefined
    }
  }

  it('finds the variable that the JavaScript engine finds, with either kind of host', async () => {
    let linked = 0
    const property = fc.asyncProperty(fc.tuple(shape, shape, shape, shape), async (shapes) => {
      const files = Object.fromEntries(KEYS.map((own, at) => [own, textOf(shapes[at], own)]))
      const host = hostOf(files)
      const now = createExportResolver(host)
      const later = createAsyncExportResolver({ ...host, recordOf: async (other) => host.recordOf(other) })
      const isBound = (module, name) => typeof now.resolveExport(module, name) === 'object'
      const links = KEYS.every((module) =>
        host.recordOf(module).indirectExports.every(({ exported }) => isBound(module, exported)),
      )
      const bindings = NAMES.map((name) => now.resolveExport('m0', name))
      expect(await Promise.all(NAMES.map((name) => later.resolveExport('m0', name)))).toEqual(bindings)
      for (const [at, binding] of bindings.entries()) {
        const value = await imported(files, NAMES[at])
        if (value) linked++
        if (value || (links && value !== null))
          expect(binding?.module && `${binding.module} ${binding.variable}`).toBe(value)
      }
    })
    await fc.assert(property, { seed: 20261221, numRuns: 300 })
    expect(linked).toBeGreaterThan(50)
  })

  it('gives the way, and presumes a name of a module that it cannot read', () => {
    const resolver = createExportResolver(
      hostOf({
        top: "export { a as b, z } from 'mid'",
        mid: "export * from 'cjs'; export * from 'leaf'",
        leaf: 'export let a',
      }),
    )
    expect(resolver.resolveExport('top', 'b')).toEqual({
      module: 'leaf',
      name: 'a',
      variable: 'a',
      through: [
        { module: 'top', name: 'b' },
        { module: 'mid', name: 'a' },
      ],
    })
    expect(resolver.resolveExport('top', 'z')).toMatchObject({ module: 'cjs', unlisted: true })
    expect(resolver.exportedNames('mid')).toEqual({ names: ['a'], unlisted: ['cjs'] })
  })

  it('reads only the file that is named for the export, when told to trust that', () => {
    const host = hostOf({ top: "export * from './a.js'; export * from './b.js'", './b.js': 'export let b' })
    const read = []
    const recordOf = (module) => (read.push(module), host.recordOf(module))
    createExportResolver({ ...host, recordOf, trustsFileNames: true }).resolveExport('top', 'b')
    expect(read).toEqual(['top', './b.js'])
  })
})

it.each([
  ['await a', true],
  ['await (a)', true],
  ['export default await\n[a]', true],
  ['for await (const a of b);', true],
  ['{ await using a = b }', true],
  ['class A { [await a]() {} }', true],
  ['#!/usr/bin/env node\nawait a', true],
  ["import a from 'a'; export const b = async () => await a // await", false],
  ['const text = "await a"; class A { async b() { await c } }', false],
])('tells whether %j awaits at its top level', (code, expected) => {
  expect([awaitsAtTopLevel(code), !!findTopLevelAwait(acorn(code))]).toEqual([expected, expected])
})

it('tells a variable from an inner one of the same name, in either tree', () => {
  const code = 'export let a = 1, b; function f(c = a, d = g) { var a; a = 2; [b] = c }'
  for (const { topLevel, globals } of [parse(code).program, acorn(code)].map((tree) => analyzeScopes(tree))) {
    expect(['a', 'b'].map((name) => isReassigned(topLevel.get(name)))).toEqual([false, true])
    expect(globals.map(({ identifier }) => identifier.name)).toEqual(['g'])
  }
})
