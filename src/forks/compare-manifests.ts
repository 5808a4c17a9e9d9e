import type { Manifest } from '../manifest/format.js'
import { hasChanged } from '../compiler/read/fork-records.js'
import { own, releaseOf, type AppModule, type Release } from '../compiler/release.js'
import { adviceOnMove } from './advice.js'
import { movesBetween, placeOf } from './find-moves.js'
import type { Comparison, ManifestChange } from './types.js'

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
  const moves = movesBetween(before, after)
  const arrivals = new Set([...moves.values()].map(({ to }) => to))
  const added = after.exposed.filter(
    (module) => !before.modules.get(module.path)?.importable && !arrivals.has(module),
  )

  if (older.namespace !== newer.namespace) {
    const message = `The namespace changed from "${older.namespace}" to "${newer.namespace}", and every ID with it.`
    changes.push({ kind: 'namespace', breaking: true, message })
  }
  for (const old of before.importable) {
    const [module, move] = [after.modules.get(old.path), moves.get(old.path)]
    if (module) changes.push(...compareModule(old, module, before, after))
    if (module && !move?.doubt) continue
    const advice = move ? ` ${adviceOnMove(old.path, move)}` : ''
    const message = `"${old.path}" ${module ? 'is mapped to another file' : 'is gone'}.${advice}`
    changes.push({ kind: move ? 'moved' : 'removed', module: old.path, breaking: true, message })
    if (move && !move.doubt) mapping.set(placeOf(move.to), old.path)
  }
  for (const [name, code] of Object.entries(older.define)) {
    const now = own(newer.define, name)
    if (now === code) continue
    const what = now === undefined ? 'is gone' : 'changed'
    const message = `The constant ${name} ${what}. Scripts keep the old value until they are compiled again.`
    changes.push({ kind: 'constant', breaking: now === undefined, message })
  }
  for (const { path } of added)
    changes.push({ kind: 'added', module: path, breaking: false, message: `"${path}" is new.` })

  return {
    breaking: changes.some((change) => change.breaking),
    changes: changes.sort((a, b) => Number(b.breaking) - Number(a.breaking)),
    mapping: Object.fromEntries(mapping),
  }
}
