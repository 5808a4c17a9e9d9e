export interface ConflictRegion {
  /** The lines of the first and the last marker, from 1. */
  start: number
  end: number
  sides: [first: ConflictSide, second: ConflictSide]
}

interface ConflictSide {
  label: string
  lines: string[]
}

/** The conflicts that a merge has marked in a text. */
export function conflictRegions(text: string): ConflictRegion[] {
  const lines = text.split(/\r?\n/)
  const regions: ConflictRegion[] = []
  let start = -1
  let middle = -1
  lines.forEach((line, index) => {
    if (line.startsWith('<<<<<<< ')) [start, middle] = [index, -1]
    else if (line === '=======' && start >= 0 && middle < 0) middle = index
    else if (line.startsWith('>>>>>>> ') && middle >= 0) {
      const first = { label: lines[start]!.slice(8), lines: lines.slice(start + 1, middle) }
      const second = { label: line.slice(8), lines: lines.slice(middle + 1, index) }
      regions.push({ start: start + 1, end: index + 1, sides: [first, second] })
      start = middle = -1
    }
  })
  return regions
}
