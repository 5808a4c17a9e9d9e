import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import xxhash from 'xxhash-wasm'
import { moduleId } from '../../dist/index.js'
import { assignIds } from '../../src/ids/assign-ids.js'
import { assignPaths } from '../../src/ids/assign-paths.js'
import { createLocator } from '../../src/ids/locate.js'
import { toLogicalPath } from '../../src/ids/logical-path.js'
import { rankNodes } from '../../src/analysis/ranks.js'

const seed = 20261220

describe('moduleId', () => {
  it('gives the documented IDs', () => {
    expect(moduleId('src/views/card', { namespace: 'shop' })).toBe('oaje-Os4')
    expect(
      moduleId('react', { namespace: '', hashFunction: 'md5', hashDigest: 'base64', hashDigestLength: 4 }),
    ).toBe('Jmof')
  })

  it('takes a file path, a mapping, and the nearest package name', () => {
    expect(moduleId('./src/views/card/index.tsx', { namespace: 'shop' })).toBe('oaje-Os4')
    expect(moduleId('src/tile', { namespace: 'shop', mapping: { 'src/tile': 'src/views/card' } })).toBe(
      'oaje-Os4',
    )
    expect(moduleId('src/a')).toBe(moduleId('src/a', { namespace: 'unplugin-overrides' }))
  })

  it("agrees with xxhash-wasm's own interface, past its first page of memory too", async () => {
    const { h64ToString } = await xxhash()
    const options = { namespace: '', hashDigest: 'hex', hashDigestLength: 16 }
    for (const path of ['a', 'größe/視圖/😀', 'x'.repeat(200_000)])
      expect(moduleId(path, options)).toBe(h64ToString(path))
  })
})

it.each([
  ['src/views/card.tsx', 'src/views/card'],
  ['src/views/card/index.js', 'src/views/card'],
  ['./a.mjs', 'a'],
  ['index.cts', 'index'],
  ['src/reindex.js', 'src/reindex'],
  ['src/strings.json', 'src/strings.json'],
  ['src/index.css', 'src/index.css'],
  ['src/cafe\u0301.js', 'src/caf\u00e9'],
])('%s has the logical path %s', (file, path) => expect(toLogicalPath(file)).toBe(path))

describe('with IDs so short that they collide', () => {
  const options = { namespace: 'shop', hashFunction: 'sha1', hashDigest: 'hex', hashDigestLength: 1 }
  const formula = (path) => createHash('sha1').update(`shop ${path}`).digest('hex')
  const paths = fc.uniqueArray(fc.stringMatching(/^[a-z]{1,6}$/), { minLength: 20, maxLength: 60 })

  it('every module gets its own, whatever the order, and a fixed one gets the formula', () => {
    fc.assert(
      fc.property(
        paths.chain((list) =>
          fc.tuple(fc.constant(list), fc.shuffledSubarray(list, { minLength: list.length })),
        ),
        ([list, shuffled]) => {
          const fixed = new Set([list[0]])
          const ids = assignIds(list, fixed, options)
          expect(new Set(ids.values()).size).toBe(list.length)
          expect(ids.get(list[0])).toBe(formula(list[0])[0])
          expect(assignIds(shuffled, fixed, options)).toEqual(ids)
          for (const [path, id] of ids) expect(formula(path).startsWith(id)).toBe(true)
        },
      ),
      { seed },
    )
  })

  it('two fixed modules that collide are an error that names both', () => {
    const pool = [...Array(17).keys()].map((n) => `src/m${n}`)
    expect(() => assignIds(pool, new Set(pool), options)).toThrow(
      /"src\/m\d+" and "src\/m\d+" both have the ID .*`mapping`/,
    )
  })
})

describe('modules that would share a path', () => {
  const locator = createLocator('/app', undefined, { at: () => undefined, nearest: () => undefined })
  const candidate = ({ file, layer, loader, role }) => ({
    file: `/app/${file}`,
    role,
    variant: () => ({
      layer,
      loaders: loader ? [`/app/node_modules/${loader}/index.js`] : [],
      detail: `${layer} ${loader} /app/${file}`,
    }),
  })
  const pathsOf = (specs) => assignPaths(specs.map(candidate), locator).map(({ path }) => path)

  it('all get different paths that hold nothing of the machine, whatever the order', () => {
    const spec = fc.record({
      file: fc.constantFrom('a.js', 'a.ts', 'a/index.js', 'b.js'),
      layer: fc.constantFrom(undefined, 'server', 'client'),
      loader: fc.constantFrom(undefined, 'raw-loader', 'svg-loader'),
      role: fc.constantFrom(undefined, undefined, 'importable'),
    })
    const specs = fc.uniqueArray(spec, {
      selector: ({ file, layer, loader }) => `${file} ${layer} ${loader}`,
      maxLength: 12,
    })
    fc.assert(
      fc.property(specs, (list) => {
        const paths = pathsOf(list)
        expect(new Set(paths).size).toBe(list.length)
        expect(paths.join()).not.toContain('/app')
        expect(pathsOf(list.toReversed()).toReversed()).toEqual(paths)
      }),
      { seed, numRuns: 500 },
    )
  })

  it('leave the plain path to the exposed one', () => {
    expect(
      pathsOf([
        { file: 'a.js' },
        { file: 'a.js', layer: 'worker', role: 'exposed' },
        { file: 'a.ts', role: 'importable' },
      ])[1],
    ).toBe('a')
    expect(
      pathsOf([
        { file: 'a.js', role: 'exposed' },
        { file: 'a.js', layer: 'worker', role: 'exposed' },
      ]),
    ).toEqual(['a', 'a (worker)'])
  })
})

describe('ranks', () => {
  it('put each node above what it depends on, and level within a cycle', () => {
    const name = fc.constantFrom(...'abcdefg')
    fc.assert(
      fc.property(fc.dictionary(name, fc.array(name, { maxLength: 3 })), (graph) => {
        const ranks = rankNodes(new Map(Object.entries(graph)))
        const reaches = (from, to, seen = new Set([from])) =>
          from === to ||
          (graph[from] ?? []).some((next) => !seen.has(next) && reaches(next, to, seen.add(next)))
        for (const [from, targets] of Object.entries(graph)) {
          for (const to of targets)
            expect(Math.sign(ranks.get(from) - ranks.get(to))).toBe(reaches(to, from) ? 0 : 1)
        }
      }),
      { seed, numRuns: 500 },
    )
  })

  it('cope with a chain deeper than the call stack', () => {
    const chain = new Map([...Array(30_000).keys()].map((n) => [`${n}`, [`${n + 1}`]]))
    expect(rankNodes(chain).get('0')).toBe(30_000)
  })
})
