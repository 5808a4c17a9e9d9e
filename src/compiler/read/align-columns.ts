/**
 * The source map of a step that keeps every line in its place. Sucrase's own map loses all columns after the
 * first empty token, such as the start of `${a}`.
 */
import type { DecodedSourceMap, SourceMapSegment } from '@jridgewell/trace-mapping'
import { diffArrays } from 'diff'

const TOKEN = /"[^"]*"|'[^']*'|[\w$]+|\S/g

/** A minified line would take too long, and maps to its start. */
const MOST_EDITS = 300

function alignLine(before: string, after: string): SourceMapSegment[] {
  const output = [...after.matchAll(TOKEN)]
  if (before === after) return output.map(({ index }) => [index, 0, 0, index])
  const input = [...before.matchAll(TOKEN)]
  const texts = (tokens: RegExpMatchArray[]): string[] => tokens.map(([text]) => text)
  const segments: SourceMapSegment[] = []
  // Added code maps to the start of whatever it replaced.
  let [from, to, replaced] = [0, 0, 0]
  const parts = diffArrays(texts(input), texts(output), { maxEditLength: MOST_EDITS }) ?? []
  for (const { added, removed, count } of parts) {
    if (removed) from += count
    else if (added) {
      segments.push([output[to]!.index, 0, 0, input[replaced]?.index ?? before.length])
      to += count
    } else {
      for (let left = count; left--;) segments.push([output[to++]!.index, 0, 0, input[from++]!.index])
      replaced = from
    }
  }
  return segments
}

export function alignColumns(before: string, after: string): DecodedSourceMap {
  const input = before.split('\n')
  const mappings = after.split('\n').map((text, line) => {
    const segments = alignLine(input[line] ?? '', text)
    if (segments[0]?.[0] !== 0) segments.unshift([0, 0, 0, segments[0]?.[3] ?? 0])
    for (const segment of segments) segment[2] = line
    return segments
  })
  return { version: 3, sources: ['step'], names: [], mappings }
}
