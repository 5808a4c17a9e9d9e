/** The given nodes and all that `next` leads to from them. */
export function closure(roots: Iterable<string>, next: (id: string) => Iterable<string>): Set<string> {
  const found = new Set(roots)
  for (const id of found) for (const other of next(id)) found.add(other)
  return found
}
