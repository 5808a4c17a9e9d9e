/** Which release a folder comes from, so that its overrides can follow the files that have moved since. */
import { type Manifest, overriddenModule } from 'unplugin-overrides/compiler'
import { soundForks } from '../../forks-ahead.js'
import type { Target } from '../compile/compiler.js'
import type { Context } from '../context.js'
import { type Ages, findManifest } from '../store/releases.js'
import type { Tree } from '../store/trees.js'

/** How many of the releases before the target are looked at, besides those that the folder names. */
const NEAREST = 3

const knows = (manifest: Manifest, file: string): boolean =>
  overriddenModule(file, manifest) !== undefined || Object.hasOwn(manifest.modules, file)

/**
 * Jobs carry a folder on from the release that a person wrote it for, and only some of its files record that. So this
 * takes the release that knows the most of the files that the target does not.
 */
export function createPreviousFinder({ database, compiler }: Context, target: Target, ages: Ages) {
  const releases = new Map<string, Promise<Target | undefined>>()
  function find(id: string): Promise<Target | undefined> {
    if (!releases.has(id)) releases.set(id, findManifest(database.db, id))
    return releases.get(id)!
  }
  const nearest = [...ages]
    .filter(([, age]) => age < (ages.get(target.id) ?? 0))
    .sort(([, a], [, b]) => b - a)
    .slice(0, NEAREST)
    .map(([id]) => id)

  return async ({ files }: Tree, writtenFor: string | null): Promise<Target | undefined> => {
    const manifest = await compiler.manifestOf(target)
    const lost = Object.keys(files).filter((file) => !file.startsWith('.forks/') && !knows(manifest, file))
    const usual = writtenFor === null || writtenFor === target.id ? undefined : await find(writtenFor)
    if (!lost.length) return usual

    let best = { release: usual, known: 0 }
    for (const id of new Set(
      [usual?.id ?? [], soundForks(files).map(({ release }) => release), nearest].flat(),
    )) {
      const release = await find(id)
      const earlier = release && (await compiler.manifestOf(release))
      const known = earlier ? lost.filter((file) => knows(earlier, file)).length : 0
      if (known > best.known) best = { release, known }
    }
    return best.release
  }
}
