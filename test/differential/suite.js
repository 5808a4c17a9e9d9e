import { describe, expect, it } from 'vitest'
import { bundlers } from '../support/bundlers.js'
import { createProject } from '../support/project.js'
import { compareGraphs } from './compare.js'
import { randomGraphs } from './random-graph.js'

const SEED = Number(process.env.GRAPH_SEED ?? 20261220)

const inAnyOrder = (run) => ({ ...run, log: run.log?.toSorted() })

/**
 * `alone` graphs get a build each. `together` graphs are the entries of one build, which is far cheaper and gives
 * the runtime a chunk of its own.
 */
export function describeDifferential({ alone, together, seed = SEED }) {
  describe.each(bundlers)('$name', (bundler) => {
    const kinds = [
      ['one entry', {}, alone, 1],
      ['several entries', {}, 1, together],
      ['chunks that are split by hand', { chunks: true }, 1, together / 2],
      ['`lazyTable`', { lazyTable: true }, 1, together / 4],
      ['`live: "preview"`', { lazyTable: true, live: 'preview' }, alone / 2, 1],
      ['`live: "preview"` and several entries', { lazyTable: true, live: 'preview' }, 1, together / 4],
      ...(bundler.hasRegistry
        ? []
        : [
            ['CommonJS output', { format: 'cjs' }, 1, together / 2],
            ['script output', { format: 'iife' }, alone / 2, 1],
          ]),
    ]
    it.each(kinds)('behaves as without the plugin, with %s', async (kind, settings, builds, perBuild) => {
      const graphs = randomGraphs(seed + kind.length, builds * perBuild)
      const results = []
      while (graphs.length > 0)
        results.push(
          ...(await compareGraphs(bundler, createProject({}), graphs.splice(0, perBuild), settings)),
        )

      // A bundler can break a graph by itself, and then there is nothing to compare with.
      const working = results.filter(({ plain, isToldOf }) => !plain.thrown && !isToldOf)
      expect(working.length).toBeGreaterThanOrEqual(results.length / 3)
      for (const { folder, keepsForksInOrder, plain, exposed, forked } of working) {
        expect.soft(exposed, `exposed, in ${folder}`).toEqual(plain)
        const comparable = keepsForksInOrder ? (run) => run : inAnyOrder
        expect.soft(comparable(forked), `forked, in ${folder}`).toEqual(comparable(plain))
      }
    })
  })
}
