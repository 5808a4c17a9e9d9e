/** Gives every module of a build a logical path of its own. */
import { OverridesError } from '../common/errors.js'
import { groupBy } from '../common/group-by.js'
import { digest } from './hash.js'
import type { Location, Locator } from './locate.js'
import { toLogicalPath } from './logical-path.js'
import { mapPath, type Mapping } from './id-of-path.js'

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

/** Gives each module of a group only as much of a discriminator as tells it from the others. */
function separate(group: Entry[], locator: Locator): void {
  const marks = new Map(
    group.map((entry) => {
      const { layer, loaders = [], detail } = entry.candidate.variant()
      const file = entry.candidate.file ? entry.location.file.split('/').slice(-2).join('/') : 'no file'
      const chain = loaders.map((loader) => toLogicalPath(locator.locate(loader).file)).join('!')
      return [entry, [layer ?? '', file, chain, digest(locator.scrub(detail)).slice(0, 8)]]
    }),
  )
  // The module that overrides can name keeps the plain path. Of several, it is the least adorned.
  const adornment = (entry: Entry): number => (marks.get(entry)![0] ? 1e6 : 0) + marks.get(entry)![2]!.length
  const order = (entry: Entry): string => `${marks.get(entry)!.join()} ${entry.candidate.variant().detail}`
  group.sort((a, b) => rank(b) - rank(a) || adornment(a) - adornment(b) || (order(a) < order(b) ? -1 : 1))

  for (const entry of rank(group[0]!) > 0 ? group.slice(1) : group) {
    const parts: string[] = []
    let peers = group
    marks.get(entry)!.forEach((mark, step) => {
      const alike = peers.filter((peer) => marks.get(peer)![step] === mark)
      if (alike.length < peers.length) parts.push(mark || 'plain')
      peers = alike
    })
    // Copies of one version of a package. Only where they are installed tells them apart.
    if (peers.length > 1) parts.push(`copy ${peers.indexOf(entry) + 1}`)
    entry.path += ` (${parts.join(', ')})`
  }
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
  mapping: Mapping | undefined,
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
