import { toLogicalPath } from '../ids/logical-path.js'
import type { Manifest } from '../manifest/format.js'
import { hasChanged } from '../compiler/read/fork-records.js'
import { baseOf } from '../compiler/paths.js'
import { own, releaseOf, type AppModule, type Release } from '../compiler/release.js'
import type { Comparison, ManifestChange } from './types.js'

type Trace = Pick<AppModule, 'path' | 'hash' | 'source' | 'exports'>

const linesOf = (source: string): Set<string> =>
  new Set(source.split('\n').flatMap((line) => (line.trim().length > 3 ? line.trim() : [])))

/** From 0 for unrelated modules. A move usually edits the imports, so equal hashes are not enough. */
function likeness(old: Trace, module: AppModule): number {
  const sameName = baseOf(old.path) === baseOf(module.path)
  const sameExports = String(old.exports) === String(module.exports)
  if (old.hash && old.hash === module.hash) return sameName ? 4 : 3
  if (old.source !== undefined && module.source !== undefined) {
    const [before, after] = [linesOf(old.source), linesOf(module.source)]
    const shared = [...before].filter((line) => after.has(line)).length / Math.max(before.size, after.size, 1)
    if (shared >= 0.5) return 1 + shared + (sameName ? 0.5 : 0)
  }
  return sameName && sameExports ? 1 : 0
}

/** The one candidate that is most like a module that has gone. */
export function findMoved(old: Trace, candidates: AppModule[]): AppModule | undefined {
  const [best, second] = candidates
    .map((module) => ({ module, score: likeness(old, module) }))
    .sort((a, b) => b.score - a.score)
  return best && best.score > (second?.score ?? 0) ? best.module : undefined
}

/** `mapping` is keyed by where a file is, whatever it is mapped to now. */
const placeOf = (module: AppModule): string => toLogicalPath(module.file ?? module.path)

export const mappingHint = (old: string, moved: AppModule): string =>
  `It seems to have moved to "${placeOf(moved)}". Add to the plugin's options: ` +
  `mapping: { ${JSON.stringify(placeOf(moved))}: ${JSON.stringify(old)} }`

function compareModule(old: AppModule, module: AppModule, before: Release, after: Release): ManifestChange[] {
  const changes: ManifestChange[] = []
  const note = (kind: ManifestChange['kind'], breaking: boolean, message: string): unknown =>
    changes.push({ kind, module: old.path, breaking, message: `"${old.path}" ${message}` })

  if (old.exposed && !module.exposed) note('unexposed', true, 'is no longer exposed.')
  else if (old.replaceable && !module.replaceable && module.importable)
    note('unexposed', true, 'can no longer be replaced.')
  else if (!module.importable)
    note('removed', true, 'can no longer be imported. Add it to `shared` to keep it.')
  if (!module.importable) return changes

  if (old.id !== module.id && before.manifest.namespace === after.manifest.namespace)
    note('id', true, 'has another ID, so scripts must be compiled again. Did a hash option change?')
  if ((old.type === 'esm') !== (module.type === 'esm'))
    note('type', true, `changed from ${old.type} to ${module.type}, so scripts must be compiled again.`)
  if (!old.async && module.async)
    note('async', true, 'now has top-level await, or imports a module that does.')
  if (old.async && !module.async && module.exposed)
    note('async', true, 'is no longer asynchronous, so its overrides cannot be either.')
  const gone = module.open ? [] : (old.exports ?? []).filter((name) => !module.exports?.includes(name))
  if (gone.length) note('export-removed', true, `no longer provides: ${gone.join(', ')}.`)
  if (old.exposed && module.exposed && hasChanged(old, module))
    note('source', false, 'changed, so its forks are stale.')
  return changes
}

/** What changed for overrides between two releases, breaking changes first. */
export function compareManifests(older: Manifest, newer: Manifest): Comparison {
  const [before, after] = [releaseOf(older), releaseOf(newer)]
  const changes: ManifestChange[] = []
  const mapping = new Map<string, string>()
  let added = after.importable.filter(({ path }) => !before.modules.get(path)?.importable)

  if (older.namespace !== newer.namespace) {
    const message = `The namespace changed from "${older.namespace}" to "${newer.namespace}", and every ID with it.`
    changes.push({ kind: 'namespace', breaking: true, message })
  }
  for (const old of before.importable) {
    const module = after.modules.get(old.path)
    if (module) {
      changes.push(...compareModule(old, module, before, after))
      continue
    }
    const moved = findMoved(
      old,
      added.filter(({ path }) => !before.modules.has(path)),
    )
    const message = `"${old.path}" is gone.${moved ? ` ${mappingHint(old.path, moved)}` : ''}`
    changes.push({ kind: moved ? 'moved' : 'removed', module: old.path, breaking: true, message })
    if (moved) mapping.set(placeOf(moved), old.path)
    added = added.filter((other) => other !== moved)
  }
  for (const [name, code] of Object.entries(older.define)) {
    const now = own(newer.define, name)
    if (now === code) continue
    const what = now === undefined ? 'is gone' : 'changed'
    const message = `The constant ${name} ${what}. Scripts keep the old value until they are compiled again.`
    changes.push({ kind: 'constant', breaking: now === undefined, message })
  }
  for (const { path, exposed } of added)
    if (exposed) changes.push({ kind: 'added', module: path, breaking: false, message: `"${path}" is new.` })

  return {
    breaking: changes.some((change) => change.breaking),
    changes: changes.sort((a, b) => Number(b.breaking) - Number(a.breaking)),
    mapping: Object.fromEntries(mapping),
  }
}
