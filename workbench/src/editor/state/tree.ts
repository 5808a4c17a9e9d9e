import type { Entry } from './entries.js'

export interface Row {
  /** An entry's path, or a directory's with a final slash. */
  path: string
  name: string
  depth: number
  /** Directories have none. */
  entry?: Entry
  expanded?: boolean
}

export interface TreeView {
  /** Words that must all be in the path, in any case and order. */
  query: string
  overriddenOnly: boolean
  collapsed: ReadonlySet<string>
}

const byName = new Intl.Collator('en', { numeric: true }).compare

/** The rows that are in sight, in order. A directory with nothing but one other in it shares that one's row. */
export function treeRows(entries: Entry[], { query, overriddenOnly, collapsed }: TreeView): Row[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean)
  const matching = entries.filter(
    ({ path, file }) => (file || !overriddenOnly) && words.every((word) => path.toLowerCase().includes(word)),
  )

  function split(inside: Entry[], prefix: string): { directories: Map<string, Entry[]>; files: Entry[] } {
    const directories = new Map<string, Entry[]>()
    const files: Entry[] = []
    for (const entry of inside) {
      const directory = entry.path.slice(0, entry.path.indexOf('/', prefix.length) + 1)
      if (!directory) files.push(entry)
      else if (!directories.get(directory)?.push(entry)) directories.set(directory, [entry])
    }
    return { directories, files }
  }

  function deepest(inside: Entry[], path: string): string {
    const { directories, files } = split(inside, path)
    return !files.length && directories.size === 1 ? deepest(inside, [...directories.keys()][0]!) : path
  }

  function rows(inside: Entry[], prefix: string, depth: number): Row[] {
    const { directories, files } = split(inside, prefix)
    const nested = [...directories]
      .sort(([a], [b]) => byName(a, b))
      .flatMap(([directory, children]) => {
        const path = deepest(children, directory)
        const expanded = words.length > 0 || !collapsed.has(path)
        const row = { path, name: path.slice(prefix.length, -1), depth, expanded }
        return [row, ...(expanded ? rows(children, path, depth + 1) : [])]
      })
    const leaves = files.map((entry) => ({
      path: entry.path,
      name: entry.path.slice(prefix.length),
      depth,
      entry,
    }))
    return [...nested, ...leaves.sort((a, b) => byName(a.name, b.name))]
  }

  return rows(matching, '', 0)
}
