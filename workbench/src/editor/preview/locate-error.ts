import { type SourceMapInput, TraceMap, originalPositionFor } from '@jridgewell/trace-mapping'
import type { Build } from './page-code.js'

export interface Place {
  file: string
  line: number
  column: number
  /** The file's text in the script that threw. */
  text: string
}

/** The innermost frame of a stack trace that lies in a draft's source. */
export async function locateError(
  stack: string,
  builds: ReadonlyMap<string, Pick<Build, 'folder' | 'sourceMap'>>,
): Promise<Place | undefined> {
  const maps = new Map<string, TraceMap>()
  for (const [, name = '', line, column] of stack.matchAll(/(draft-[\w-]+\.js):([1-9]\d*):([1-9]\d*)/g)) {
    const build = builds.get(name)
    if (!build) continue
    if (!maps.has(name)) {
      const map = await build.sourceMap()
      if (!map) continue
      maps.set(name, new TraceMap(map as SourceMapInput))
    }
    const found = originalPositionFor(maps.get(name)!, { line: Number(line), column: Number(column) - 1 })
    if (found.source === null) continue
    const file = found.source.replace('overrides:///', '')
    return { file, line: found.line, column: found.column + 1, text: build.folder[file] ?? '' }
  }
  return undefined
}
