/** Finds a place in a published script in the tenant's own files. */
import { type SourceMapInput, TraceMap, originalPositionFor } from '@jridgewell/trace-mapping'
import type { Problem } from '../../api-types.js'
import type { Context } from '../context.js'
import type { Version } from '../database/tables.js'
import { revisionTree } from '../store/history.js'
import { requireRelease } from '../store/releases.js'
import type { Frame } from './error-counts.js'

export type Locator = (frames: Frame[]) => Omit<Problem, 'message'> | undefined

async function servedScript({ database: { db } }: Context, { tenant, release, revision }: Version) {
  const stable = db
    .selectFrom('builds')
    .select('script')
    .where((where) => where.and({ tenant, release, serving: revision }))
  const candidate = db
    .selectFrom('rollout_builds')
    .select('script')
    .where((where) => where.and({ tenant, release, revision }))
  const row = await db
    .selectFrom('blobs')
    .select('text')
    .where('hash', 'in', stable.unionAll(candidate))
    .limit(1)
    .executeTakeFirst()
  return row?.text
}

/**
 * Scripts are stored with no source map, as most never throw, so this compiles the revision again. The compiler
 * may have changed since, so lines are matched by their text and not by their number.
 */
export async function locatorFor(context: Context, version: Version): Promise<Locator> {
  const {
    database: { db },
    compiler,
  } = context
  const served = (await servedScript(context, version))?.split('\n')
  if (!served) return () => undefined
  const tree = await revisionTree(db, version.tenant, version.revision)
  const release = await requireRelease(db, version.release)
  // Only a minified script starts with a line of its own for the semicolon.
  const compiled = await compiler.requests.mapped(tree, release, served[0] === ';')
  if (!compiled) return () => undefined
  const again = compiled.script.split('\n')
  const trace = new TraceMap(compiled.map as SourceMapInput)
  // From the end, as the code that differs between compilers comes first.
  const linesWith = (lines: string[], text: string | undefined) =>
    lines.flatMap((line, index) => (line === text ? index + 1 : [])).reverse()

  return (frames) => {
    for (const [line, column] of frames) {
      const text = served[line - 1]
      const same = linesWith(again, text)[linesWith(served, text).indexOf(line)]
      if (same === undefined) continue
      const found = originalPositionFor(trace, { line: same, column: column - 1 })
      if (found.source !== null)
        return { file: found.source.replace('overrides:///', ''), line: found.line, column: found.column + 1 }
    }
    return undefined
  }
}
