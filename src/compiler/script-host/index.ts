/** The code that every compiled script starts with. scripts/build.js turns it into `SCRIPT_HOST`. */
import type { Factory, QueueEntry, Result, Runtime } from '../../runtime/api.js'
import type { KeepsState } from '../../runtime/react/state-keeper.js'
import type { LoadedScript } from '../../runtime/script-load.js'
import { stateOf, type Applied } from './page-state.js'
import { factoryMaker } from './run-unit.js'
import type { ScriptData } from './script-data.js'
import { addStyles } from './style-sheets.js'

function misfits({ needs, overrides }: ScriptData, runtime: Runtime): string[] {
  const exposed = new Set(runtime.list().map(({ id }) => id))
  return needs.flatMap(([id, path, names]) => {
    if (!runtime.provides(id)) return `"${path}" is missing`
    // The runtime does not list assets, and refuses one that it cannot replace.
    if (overrides[id] && !overrides[id].isAsset && !exposed.has(id)) return `"${path}" is not exposed`
    return names
      .filter((name) => !runtime.provides(id, name))
      .map((name) => `"${path}" has no export "${name}"`)
  })
}

export default (data: ScriptData): void => {
  const { name, overrides, helpers } = data
  const element = typeof document === 'undefined' ? null : (document.currentScript as LoadedScript | null)
  const load = element?.overridesLoad
  const url = element?.src || (typeof location === 'undefined' ? 'file:///' : location.href)
  const late = (): Error => Error(`The overrides "${name}" came too late, and were left out.`)
  if (load?.expired) return

  const apply = (runtime: Runtime & KeepsState): void => {
    const state = stateOf(runtime)
    const script: Applied = state.scripts.get(name) || { versions: new Map(), helpers: new Map() }
    state.scripts.set(name, script)
    let ended = false

    const refuse = (error: unknown): Promise<Result> => {
      ended = true
      if (!load?.expired) runtime.report(error)
      return Promise.resolve({ ok: false, error })
    }

    const commit = (): Promise<Result> => {
      if (load?.expired) return refuse(late())
      const inForce = new Set(runtime.list().flatMap(({ id, overridden }) => (overridden ? id : [])))
      const toFactory = factoryMaker(data, runtime, script.helpers, url)
      const factories: Record<string, Factory | null> = {}
      for (const id of script.versions.keys()) if (!overrides[id]) factories[id] = null
      // A module that has not changed is left running, state and all.
      for (const [id, unit] of Object.entries(overrides))
        if (!inForce.has(id) || script.versions.get(id) !== unit.version) factories[id] = toFactory(id)

      return runtime.override(factories, () => {
        if (load?.expired) throw late()
        const removeStyles = addStyles(data.styles, runtime, element?.nonce || '', url)
        script.removeStyles?.()
        script.removeStyles = removeStyles
        script.versions = new Map(Object.entries(overrides).map(([id, unit]) => [id, unit.version]))
        const current = new Set(Object.entries(helpers).map(([file, unit]) => file + unit.version))
        for (const key of script.helpers.keys()) if (!current.has(key)) script.helpers.delete(key)
        state.committing = script
        ended = true
      })
    }

    const start = (): Promise<Result> => {
      const faults = misfits(data, runtime).join(', ')
      if (faults) {
        const cause = `The overrides "${name}", compiled for release ${data.release}, do not fit release ${runtime.release}`
        return refuse(Error(`${cause}: ${faults}. Compile them against this release's manifest.`))
      }
      const chunks = data.preload.map(([id, names]) => runtime.preload(id, names))
      const waits = [...chunks, data.keepState && runtime.keepState?.(data.keepState)].filter(Boolean)
      return waits.length ? Promise.all(waits).then(commit, refuse) : commit()
    }

    // Scripts apply in the order that they ran, even if an earlier one has to wait for a chunk.
    const before = state.busy
    const result = before ? before.then(start, start) : start()
    load?.results.push(result)
    if (!ended) {
      const busy = (state.busy = result.finally(() => {
        if (state.busy === busy) state.busy = undefined
      }))
    }
  }

  const queue = (globalThis.__overrides__ ||= [])
  const isEarlier = (entry: QueueEntry): boolean =>
    entry[0] === data.namespace && (entry[1] as { script?: string }).script === name
  const earlier = queue.findIndex(isEarlier)
  if (earlier >= 0) queue.splice(earlier, 1)
  queue.push([data.namespace, Object.assign(apply, { script: name })])
}
