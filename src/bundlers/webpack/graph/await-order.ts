/**
 * The bundler resumes the modules that wait for a top-level `await` from a queue of its own. An override cannot join
 * that queue, as its importers must wait until it is known not to have thrown. So it ends a few microtasks later.
 */
import type { Compilation } from 'webpack'
import { actsAtLoad } from '../../../analysis/acts-at-load.js'
import { parse } from '../../../analysis/parse.js'
import { rankNodes } from '../../../analysis/ranks.js'
import { closure } from '../../../common/closure.js'
import { remember } from '../../../common/remember.js'
import type { Release } from '../../../manifest/release.js'
import type { Bundled } from './describe-build.js'
import { outgoing } from './outgoing.js'

/** Notes, for each asynchronous exposed module, a file with a side effect that an override of it would put off. */
export function noteDelayedEffects(
  { moduleGraph }: Compilation,
  bundled: ReadonlyMap<string, Bundled>,
  { features, names, manifest }: Release,
  fileOf: (key: string) => string,
): void {
  if (!features.tla) return
  const waiting = [...bundled].filter(([, { module }]) => moduleGraph.isAsync(module))
  const keys = new Map(waiting.map(([key, { module }]) => [module, key]))
  const imports = new Map<string, string[]>()
  const importsOf = (key: string): string[] =>
    remember(imports, key, () =>
      [...outgoing(moduleGraph, bundled.get(key)!.module).statics.values()].flatMap(
        (target) => keys.get(target) ?? [],
      ),
    )

  const importers = new Map<string, string[]>()
  for (const [key] of waiting)
    for (const target of importsOf(key)) remember(importers, target, () => []).push(key)
  const importersOf = (key: string): string[] => importers.get(key) ?? []

  const ranks = rankNodes(new Map(waiting.map(([key]) => [key, importsOf(key)])))
  const isInCycle = (key: string): boolean =>
    importsOf(key).some((other) => ranks.get(other) === ranks.get(key))

  function acts(key: string): boolean {
    const code = bundled.get(key)!.module.originalSource()?.source().toString()
    return !!code && actsAtLoad(parse(code).program)
  }

  /** Whether anything runs beside it that neither imports it nor is imported by it. */
  function canBePassed(key: string): boolean {
    const above = closure([key], importersOf)
    const below = closure([key], importsOf)
    // In a lazy chunk or a cycle the original may have nothing to wait for, and then any module can.
    const isLazy = bundled.get(key)!.chunks.some((chunk) => !chunk.canBeInitial())
    if (isLazy || [...below].some(isInCycle)) return true
    return [...closure(above, importsOf)].some((other) => !above.has(other) && !below.has(other))
  }

  // What no statement imports, such as an entry, runs after all the others in any case.
  const actors = [...importers.keys()].filter((key) => acts(key) && canBePassed(key))
  const delays = new Map<string, string>()
  for (const actor of actors.sort((a, b) => (fileOf(a) < fileOf(b) ? -1 : 1))) {
    for (const key of closure([actor], importsOf)) {
      const { path } = names.get(key)!
      if (manifest.modules[path]?.exposed && (key === actor || !delays.has(path)))
        delays.set(path, fileOf(actor))
    }
  }
  if (delays.size > 0) manifest.delays = Object.fromEntries([...delays].sort())
}
