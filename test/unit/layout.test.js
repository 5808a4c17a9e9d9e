import { readFileSync, readdirSync } from 'node:fs'
import { builtinModules } from 'node:module'
import { join, posix } from 'node:path'
import { describe, expect, it } from 'vitest'
import { readOutline } from '../../src/analysis/outline.js'
import { parse } from '../../src/analysis/parse.js'
import { rankNodes } from '../../src/analysis/ranks.js'
import { repository } from '../support/project.js'

const read = (file) => readFileSync(join(repository, file), 'utf8')
const files = readdirSync(join(repository, 'src'), { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /(?<!\.d)\.ts$/.test(file))

/** `values` is what a file loads at run time, and `all` has its imports of types too. */
const imports = new Map(
  files.map((file) => {
    const code = read(`src/${file}`)
    const parsed = parse(code, file)
    const target = (request) =>
      request.startsWith('.') ? posix.join(posix.dirname(file), request).replace(/\.js$/, '.ts') : request
    const values = readOutline(code, parsed)
      .dependencies.filter(({ kind }) => kind !== 'url')
      .map(({ request }) => target(request))
    const written = parsed.program.body.flatMap(({ source }) => (source ? target(source.value) : []))
    return [file, { values, all: [...new Set([...values, ...written])] }]
  }),
)

/** The manifest's types, which every stage shares. */
const FORMAT = 'manifest/format.ts'
const folderOf = (file) => (file === FORMAT ? file : /^bundlers\/\w+\/|^\w+\//.exec(file)?.[0].slice(0, -1))

/** A folder imports only from the rows above its own. */
const LAYERS = [
  ['common', FORMAT],
  ['ids', 'runtime'],
  ['options', 'analysis'],
  ['manifest'],
  ['bundlers', 'compiler'],
  ['bundlers/webpack', 'bundlers/rollup', 'forks'],
  ['bundlers/vite', 'bundlers/next'],
  ['project', 'server', 'verify'],
  ['cli'],
]
const FAMILIES = { 'bundlers/vite': 'bundlers/rollup', 'bundlers/next': 'bundlers/webpack' }
const layerOf = (file) => LAYERS.findIndex((row) => row.includes(folderOf(file)))
const familyOf = (file) =>
  folderOf(file)?.startsWith('bundlers/') && (FAMILIES[folderOf(file)] ?? folderOf(file))

const edges = [...imports].flatMap(([file, { all }]) =>
  all.filter((target) => imports.has(target)).map((target) => [file, target]),
)
const offending = (test) => edges.filter(([from, to]) => test(from, to)).map((edge) => edge.join(' -> '))

describe('the imports of src', () => {
  it('have no cycle, even of types', () => {
    const ranks = rankNodes(new Map([...imports].map(([file, { all }]) => [file, all])))
    expect(offending((from, to) => ranks.get(from) === ranks.get(to))).toEqual([])
  })

  it('point one way', () => {
    expect(files.filter((file) => folderOf(file) && layerOf(file) < 0)).toEqual([])
    const isUpwards = (from, to) => folderOf(from) !== folderOf(to) && layerOf(to) >= layerOf(from)
    expect(offending((from, to) => folderOf(from) && isUpwards(from, to))).toEqual([])
  })

  it('keep the families of bundlers apart', () => {
    expect(
      offending((from, to) => familyOf(from) && familyOf(to) && familyOf(from) !== familyOf(to)),
    ).toEqual([])
  })

  it.each(['compiler.ts', 'runtime.ts'])('lead from %s to nothing that needs Node', (entry) => {
    const reached = new Set([entry])
    for (const file of reached) for (const target of imports.get(file)?.values ?? []) reached.add(target)
    const needsNode = (name) => builtinModules.includes(name.replace('node:', '')) || name === 'oxc-parser'
    expect([...reached].filter(needsNode)).toEqual([])
  })
})
