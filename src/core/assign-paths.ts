/** Gives every module of a build a logical path of its own. */
import { OverridesError } from './errors.js'
import { groupBy } from './group-by.js'
import { digest } from './hash.js'
import type { Location, Locator } from './locate.js'
import { toLogicalPath } from './logical-path.js'
import { mapPath } from './module-id.js'
import type { IdOptions } from './options.js'

export interface Candidate {
  /** Absolute. */
  file?: string
  /** For a module with no file, such as an external: what stands for its path. */
  label?: string
  /** With its `?`. */
  query?: string
  role?: 'exposed' | 'importable'
  /** What else tells it from another module of the same file. Asked only when there is one. */
  variant(): { layer?: string | null; loaders?: string[]; detail: string }
}

interface Entry {
  candidate: Candidate
  location: Location
  path: string
}

const RANK = { exposed: 2, importable: 1 }
const rank = ({ candidate }: Entry): number => (candidate.role ? RANK[candidate.role] : 0)

/** Two versions of a package: the one that the app depends on keeps its paths, and the others gain their version. */
function versionedFiles(locations: Location[], locator: Locator): (location: Location) => string {
  const owners = new Set(locations.flatMap(({ owner }) => owner ?? []))
  const copies = groupBy(owners, ({ name }) => name)
  return ({ file, owner }) =>
    owner &&
    copies.get(owner.name)!.some(({ version }) => version !== owner.version) &&
    !locator.isDirectDependency(owner)
      ? `${owner.name}@${owner.version}${file.slice(owner.name.length)}`
      : file
}

/** Each discriminator is tried only on the modules that the ones before it left with one path. */
function separate(group: Entry[], locator: Locator): void {
  const steps: ((entry: Entry) => string | null | undefined)[] = [
    ({ candidate }) => candidate.variant().layer,
    ({ location, candidate }) => (candidate.file ? location.file.split('/').slice(-2).join('/') : 'no file'),
    ({ candidate }) =>
      (candidate.variant().loaders ?? [])
        .map((loader) => toLogicalPath(locator.locate(loader).file))
        .join('!'),
    ({ candidate }) => digest(locator.scrub(candidate.variant().detail)).slice(0, 8),
  ]

  const split = (entries: Entry[], step: number, plainIsFree: boolean): void => {
    // The one module that overrides can name keeps the plain path.
    const top = Math.max(...entries.map(rank))
    const best = entries.filter((entry) => rank(entry) === top)
    const keeper = plainIsFree && top > 0 && best.length === 1 ? best[0] : undefined
    if (entries.length < 2) return

    if (step === steps.length) {
      // Copies of one version of a package. Only where they are installed tells them apart.
      entries
        .sort((a, b) => (a.candidate.variant().detail < b.candidate.variant().detail ? -1 : 1))
        .filter((entry) => entry !== (keeper ?? entries[0]))
        .forEach((entry, index) => (entry.path += ` (copy ${index + 2})`))
      return
    }
    const parts = groupBy(entries, (entry) => steps[step]!(entry) ?? '')
    const keptMark = keeper && (steps[step]!(keeper) ?? '')
    for (const [mark, part] of parts) {
      const marked = parts.size > 1 && mark !== keptMark
      if (marked && (mark || keptMark)) for (const entry of part) entry.path += ` (${mark || 'plain'})`
      split(part, step + 1, plainIsFree)
    }
  }
  split(group, 0, true)
}

export interface Naming {
  path: string
  /** With its extension, and before `mapping`. */
  file: string
}

/** The result does not depend on the order of `candidates`. */
export function assignPaths(
  candidates: Candidate[],
  locator: Locator,
  mapping: IdOptions['mapping'],
): Naming[] {
  const locations = candidates.map(({ file, label }): Location =>
    file ? locator.locate(file) : { file: locator.scrub(label!) },
  )
  const fileOf = versionedFiles(locations, locator)
  const entries = candidates.map((candidate, index): Entry => {
    const location = { ...locations[index]!, file: fileOf(locations[index]!) }
    const query = candidate.query ? locator.scrub(candidate.query) : ''
    return { candidate, location, path: mapPath(toLogicalPath(location.file), mapping) + query }
  })

  for (const [path, group] of groupBy(entries, (entry) => entry.path)) {
    if (group.length < 2) continue
    const exposed = [
      ...new Set(group.filter((entry) => rank(entry) === RANK.exposed).map((entry) => entry.location.file)),
    ]
    if (exposed.length > 1) {
      throw new OverridesError(
        `${exposed.sort().join(' and ')} are both exposed as "${path}". Rename one, or leave it out of \`expose\`.`,
      )
    }
    separate(group, locator)
  }
  return entries.map(({ path, location }) => ({ path, file: location.file }))
}
