/** What a script needs of the release that it finds on the page. */
import type { Host } from './script-data.js'
import { splitExports } from './split-state.js'

const namesHeld = ({ data, runtime }: Host, id: string, names: string[]): string[] =>
  data.members?.namesHeld(runtime, id, names) ?? names

export const addUnlisted = ({ data, runtime }: Host): void =>
  data.importers!.forEach((importer) => runtime.addImports?.(...importer))

/** The page's own release was checked as the script was compiled. Any other must answer from the page's table. */
export function addRows({ data, runtime }: Host): void {
  if (runtime.release === data.release) runtime.addRows?.(data.rows!)
}

export function misfits(host: Host): string[] {
  const { data, runtime } = host
  data.addUnlisted?.(host)
  data.addRows?.(host)
  const exposed = new Set(runtime.list().map(({ id }) => id))
  return data.needs.flatMap(([id, path, names]) => {
    const unit = data.overrides[id]
    if (!runtime.provides(id)) return `"${path}" is missing`
    // The runtime does not list assets, and refuses one that it cannot replace.
    if (unit && !unit.isAsset && !exposed.has(id)) return `"${path}" is not exposed`
    return namesHeld(host, id, names)
      .flatMap((name) => (runtime.provides(id, name) ? [] : `"${path}" has no export "${name}"`))
      .concat(data.findSplitState?.(host, id, path) ?? [])
  })
}

export function findSplitState({ data, runtime }: Host, id: string, path: string): string[] {
  const state = data.overrides[id]?.state
  const split = state && runtime.sharedState?.(id)?.flatMap((sharing) => splitExports(state, sharing))
  return [...new Set(split)].map(
    (name) => `the fork of "${path}" lacks "${name}", which would read a second copy of its state`,
  )
}

export const preloadChunks = (host: Host): unknown[] =>
  host.data.preload.map(([id, names]) => host.runtime.preload(id, names && namesHeld(host, id, names)))
