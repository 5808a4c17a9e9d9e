import { structuredPatch } from 'diff'

export function unifiedDiff(before: string, after: string, labels: [before: string, after: string]): string {
  const { hunks } = structuredPatch('', '', before, after, '', '', { context: 3 })
  const range = (start: number, length: number): string => `${length ? start : start - 1},${length}`
  const lines = hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ])
  return lines.length ? [`--- ${labels[0]}`, `+++ ${labels[1]}`, ...lines].join('\n') : ''
}
