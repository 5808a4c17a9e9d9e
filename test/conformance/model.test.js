// Random module graphs under random batches, against a model: an exposed module's value is always what its
// code in force would compute from its imports' present values, and an unexposed module keeps its first value.
import fc from 'fast-check'
import { beforeAll, describe, expect, it } from 'vitest'
import { rows } from '../support/rows.js'
import { createPage } from '../support/page.js'
import { createProject } from '../support/project.js'

const SEED = 20261220
const SIZE = 8
const NODES = [...Array(SIZE).keys()]

/** A module reads those before it as it loads, directly or through a barrel, and may import a later one too. */
const graphs = fc.sample(
  fc.tuple(
    ...NODES.map((node) =>
      fc.record({
        exposed: fc.oneof(
          { arbitrary: fc.constant(true), weight: 4 },
          { arbitrary: fc.constant(false), weight: 1 },
        ),
        reads: fc.subarray(NODES.slice(0, node), { maxLength: Math.min(node, 3) }),
        barrel: fc.boolean(),
        back: fc.option(fc.constantFrom(...NODES.slice(node)), { freq: 2 }),
      }),
    ),
  ),
  { seed: SEED, numRuns: 10 },
)

const pathOf = (index, node) => `src/g${index}/${graphs[index][node].exposed ? 'exposed' : 'hidden'}/m${node}`

function filesOf(graph, index) {
  const from = (node) => `../../../${pathOf(index, node)}.js`
  const files = {}
  graph.forEach(({ reads, barrel, back }, node) => {
    files[`src/g${index}/barrels/b${node}.js`] = reads
      .map((read) => `export { value as v${read} } from '${from(read)}'`)
      .join('\n')
    files[`${pathOf(index, node)}.js`] = [
      ...reads.map((read) =>
        barrel
          ? `import { v${read} } from '../barrels/b${node}.js'`
          : `import { value as v${read} } from '${from(read)}'`,
      ),
      back === null ? '' : `export const later = () => import(/* webpackMode: "eager" */ '${from(back)}')`,
      `log.push('original ${node}')`,
      `export const value = 'o${node}(' + [${reads.map((read) => `v${read}`)}] + ')'`,
    ].join('\n')
  })
  files[`src/g${index}/main.js`] = [
    ...NODES.map((node) => `import { value as v${node} } from '../../${pathOf(index, node)}.js'`),
    `export default () => [${NODES.map((node) => `v${node}`)}]`,
  ].join('\n')
  return files
}

const node = fc.constantFrom(...NODES)
const override = fc.record({
  node,
  kind: fc.constantFrom('replace', 'replace', 'wrap', 'leave out', 'throw'),
  reads: fc.subarray(NODES, { maxLength: 2 }),
})
const overrides = fc.uniqueArray(override, { selector: (item) => item.node, maxLength: 3 })
const someNodes = fc.option(fc.subarray(NODES, { maxLength: 3 }), { nil: undefined })
const step = fc.oneof(
  fc.record({ call: fc.constant('override'), overrides }),
  fc.record({ call: fc.constant('override'), overrides }),
  fc.record({ call: fc.constantFrom('restore', 'invalidate'), nodes: someNodes }),
)

class Model {
  active = new Map()
  frozen = new Map()

  constructor(graph) {
    this.graph = graph
  }

  /** Only exposed modules can be overridden, and only earlier exposed ones be read. */
  valid(list) {
    return list
      .filter((item) => this.graph[item.node].exposed)
      .map((item) => ({
        ...item,
        reads: item.reads.filter((read) => read < item.node && this.graph[read].exposed),
      }))
  }

  value(at) {
    if (this.frozen.has(at)) return this.frozen.get(at)
    const original = () => `o${at}(${this.graph[at].reads.map((read) => this.value(read))})`
    const item = this.active.get(at)
    if (!item || item.kind === 'leave out') return original()
    return `x${at}(${[...item.reads.map((read) => this.value(read)), ...(item.kind === 'wrap' ? [original()] : [])]})`
  }

  /** The modules given, and the exposed ones that lead to them by any import. */
  reach(nodes) {
    const found = new Set(nodes)
    for (const target of found) {
      for (const at of NODES) {
        const { exposed, reads, back } = this.graph[at]
        if (exposed && [...reads, back, ...(this.active.get(at)?.reads ?? [])].includes(target)) found.add(at)
      }
    }
    return found
  }
}

describe.each(rows)('$name', (bundler) => {
  let build
  beforeAll(async () => {
    const entry = `globalThis.app = [${graphs.map((_, index) => `() => import('./g${index}/main.js')`)}]`
    const root = createProject(Object.assign({ 'src/index.js': entry }, ...graphs.map(filesOf)))
    build = await bundler.build(root, { options: { expose: 'src/*/exposed/*', ignoreCopies: true } })
  })

  it('agrees with the model on random graphs and batches', async () => {
    const scenario = async (index, early, steps) => {
      const model = new Model(graphs[index])
      const id = (at) => build.id(pathOf(index, at))
      const page = await createPage().load(build)
      const { runtime } = page
      runtime.on('error', () => {})
      const factoryOf =
        ({ node: at, kind, reads }) =>
        (module, exports, require) => {
          const parts = [...reads, ...(kind === 'wrap' ? [at] : [])].map((read) => require(id(read)).value)
          page.log.push(`override ${at}`)
          if (kind === 'throw') throw new Error('oops')
          if (kind !== 'leave out') exports.value = `x${at}(${parts})`
        }
      const apply = (list) =>
        runtime.override(Object.fromEntries(list.map((item) => [id(item.node), factoryOf(item)])))

      await apply(model.valid(early))
      for (const item of model.valid(early)) if (item.kind !== 'throw') model.active.set(item.node, item)
      const { default: read } = await page.app[index]()
      for (const at of NODES) if (!model.graph[at].exposed) model.frozen.set(at, model.value(at))
      const expectModel = () => expect([...read()]).toEqual(NODES.map((at) => model.value(at)))
      expectModel()

      for (const { call, overrides: list = [], nodes } of steps) {
        page.takeLog()
        const given = nodes?.filter((at) => model.graph[at].exposed)
        const all = NODES.filter((at) => model.graph[at].exposed)
        const batch = model.valid(list)
        const targets = call === 'override' ? batch.map((item) => item.node) : (given ?? all)
        const allowed = model.reach(targets)
        const result = await (call === 'override' ? apply(batch) : runtime[call](given?.map(id)))

        const ran = page.takeLog()
        expect(result.ok).toBe(batch.every(({ kind }) => kind !== 'throw'))
        expect(new Set(ran).size).toBe(ran.length)
        expect(ran.filter((entry) => !allowed.has(Number(entry.split(' ')[1])))).toEqual([])
        if (result.ok) for (const item of batch) model.active.set(item.node, item)
        if (call === 'restore') for (const at of targets) model.active.delete(at)
        expectModel()
        const overridden = runtime.list().filter((state) => state.overridden)
        expect([...overridden.map((state) => state.id)].sort()).toEqual(
          [...model.active.keys()].map(id).sort(),
        )
      }
    }
    await fc.assert(
      fc.asyncProperty(
        fc.nat(graphs.length - 1),
        overrides,
        fc.array(step, { minLength: 3, maxLength: 12 }),
        scenario,
      ),
      { seed: SEED, numRuns: Number(process.env.MODEL_RUNS ?? 150) },
    )
  })
})
