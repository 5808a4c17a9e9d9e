import { describe, expect, it } from 'vitest'
import { bundlers } from '../support/bundlers.js'
import { createProject } from '../support/project.js'
import { compareGraphs } from './compare.js'
import { randomGraphs } from './random-graph.js'

const SEED = Number(process.env.GRAPH_SEED ?? 20261220)

/**
 * `alone` graphs get a build each. `together` graphs are the entries of one build, which is far cheaper and gives
 * the runtime a chunk of its own.
 */
export function describeDifferential({ alone, together, seed = SEED }) {
  describe.each(bundlers.filter(({ hasRegistry }) => !hasRegistry))('$name', (bundler) => {
    const kinds = [
      ['one entry', {}, alone, 1],
      ['several entries', {}, 1, together],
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
      const working = results.filter(({ plain }) => !plain.thrown)
      expect(working.length).toBeGreaterThan(results.length / 2)
      for (const { folder, plain, exposed } of working) {
        expect.soft(exposed, `exposed, in ${folder}`).toEqual(plain)
      }
    })
  })
}
