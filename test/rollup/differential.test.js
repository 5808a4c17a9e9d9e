// Each random graph must do with the plugin just what it does without.
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { bundlers } from '../support/bundlers.js'
import { createPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { filesOf, graph, hasFixedOrder } from './random-graph.js'

const SEED = Number(process.env.GRAPH_SEED ?? 20261220)
const COUNT = Number(process.env.GRAPH_RUNS ?? 9)

async function observe(build, entry, isOrdered) {
  const page = await createPage().load(build, build.entries[entry])
  return {
    result: plain(await page.app()),
    log: isOrdered ? page.log : page.log.sort(),
    errors: page.consoleErrors,
  }
}

describe.each(bundlers.filter(({ hasRegistry }) => !hasRegistry))('$name', (bundler) => {
  it.each([
    ['es', 'one entry', COUNT, 1],
    ['es', 'several entries', 1, COUNT * 2],
    ['cjs', 'several entries', 1, COUNT],
    ['iife', 'one entry', COUNT / 3, 1],
  ])('behaves as without the plugin, in %s output with %s', async (format, kind, builds, perBuild) => {
    const graphs = fc.sample(graph, {
      seed: SEED + format.length + kind.length,
      numRuns: builds * perBuild,
      unbiased: true,
    })
    const features = { awaits: format === 'es', meta: format === 'es' }
    while (graphs.length > 0) {
      const batch = graphs.splice(0, perBuild)
      const root = createProject(
        Object.assign({}, ...batch.map((nodes, at) => filesOf(nodes, `g${at}`, features))),
      )
      const entry = Object.fromEntries(batch.map((_, at) => [`g${at}`, `g${at}/main.js`]))
      const settings = { entry, format, minify: false }
      const without = await bundler.build(root, { ...settings, options: false })
      const build = await bundler.build(root, {
        ...settings,
        options: { expose: '*/exposed/*', ignoreCopies: true },
      })
      for (const [at, name] of Object.keys(entry).entries()) {
        const isOrdered = hasFixedOrder(batch[at], format)
        const expected = await observe(without, name, isOrdered)
        expect(await observe(build, name, isOrdered), join(root, name)).toEqual(expected)
      }
    }
  })
})
