import type { Release } from '../../../manifest/release.js'
import type { EarlyRead } from '../graph/cycles.js'

/** The runtime fetches a barrel's re-exports early only if it has a list of them, and need not wait. */
export function canFetchEarly({ rows }: Release, barrel: string): boolean {
  const row = rows.get(barrel)
  return !!row?.exposed && !row.open && !row.async
}

export function cycleWarnings(
  reads: EarlyRead[],
  release: Release,
  fileOf: (key: string) => string,
): string[] {
  const warnings = reads.flatMap(({ reader, holder, target, name, isReexport, reorders }) => {
    const [readerFile, holderFile, targetFile] = [reader, holder, target].map(fileOf)
    const cause = `As ${readerFile} loads, it uses "${name}" of ${holderFile}, which is in a cycle with it and has yet to import ${targetFile}.`
    const throws = 'With `expose` they are not concatenated, so that throws.'
    const importDirectly = `Import "${name}" from the file that declares it`
    if (!isReexport)
      return `${cause} ${throws} Make the call after loading, break the cycle, or leave these files and their importers out of \`expose\`.`
    if (!canFetchEarly(release, holder))
      return `${cause} ${throws} ${importDirectly}${release.rows.get(holder)?.exposed ? '' : `, or add ${holderFile} to \`expose\``}.`
    return reorders
      ? `${cause} So the code behind it runs sooner than it would without \`expose\`. ${importDirectly}.`
      : []
  })
  return [...new Set(warnings)].sort()
}
