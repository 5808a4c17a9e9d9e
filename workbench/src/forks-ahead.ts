/** Finds the forks that hold a later release's code than the one at hand. It runs in browsers too. */
import { type Fork, type Manifest, readForks } from 'unplugin-overrides/compiler'
import type { Files } from './api-types.js'

/** A damaged record is left out, as the check reports it. */
export function soundForks(folder: Files): Fork[] {
  return Object.keys(folder)
    .filter((path) => path.startsWith('.forks/'))
    .flatMap((record) => {
      try {
        return readForks({ [record]: folder[record]! })
      } catch {
        return []
      }
    })
}

/**
 * The forks that were copied from, or merged for, a later release whose original is not this one's. Those of the
 * latest release come first.
 *
 * @param ages When each release was first uploaded.
 */
export function forksAhead(folder: Files, manifest: Manifest, ages: ReadonlyMap<string, number>): Fork[] {
  const ageOf = (release: string) => ages.get(release) ?? 0
  const differs = ({ module, source, hash }: Fork) => {
    const original = Object.hasOwn(manifest.modules, module) ? manifest.modules[module] : undefined
    return source !== undefined && original?.source !== undefined
      ? source !== original.source
      : hash !== original?.hash
  }
  return soundForks(folder)
    .filter((fork) => ageOf(fork.release) > ageOf(manifest.release) && differs(fork))
    .sort((a, b) => ageOf(b.release) - ageOf(a.release))
}
