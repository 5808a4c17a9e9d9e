/** The code that every compiled script starts with. scripts/build.js turns it into `SCRIPT_HOST`. */
import type { Result, Runtime } from '../../runtime/api.js'
import type { KeepsState } from '../../runtime/react/state-keeper.js'
import type { LoadedScript } from '../../runtime/script-load.js'
import { warnOfHydration } from './hydration-warning.js'
import { planBatch, stacksOf } from './layers.js'
import { stateOf, type Applied } from './page-state.js'
import { enqueue } from './queue.js'
import { factoryMaker } from './run-unit.js'
import type { ScriptData } from './script-data.js'
import { splitExports } from './split-state.js'
import { addStyles, addStylesSoon, styleTexts } from './style-sheets.js'

/** How long a late script may wait for a page to hydrate, when `loadOverrides` gives it up after three seconds. */
const LOADER_PATIENCE_MS = 1500

function misfits({ needs, overrides, members }: ScriptData, runtime: Runtime): string[] {
  const exposed = new Set(runtime.list().map(({ id }) => id))
  return needs.flatMap(([id, path, names]) => {
    const unit = overrides[id]
    if (!runtime.provides(id)) return `"${path}" is missing`
    // The runtime does not list assets, and refuses one that it cannot replace.
    if (unit && !unit.isAsset && !exposed.has(id)) return `"${path}" is not exposed`
    const missing = (members?.namesHeld(runtime, id, names) ?? names).filter(
      (name) => !runtime.provides(id, name),
    )
    const split = unit?.state
      ? (runtime.sharedState?.(id) ?? []).flatMap((sharing) => splitExports(unit.state!, sharing))
      : []
    return [
      ...missing.map((name) => `"${path}" has no export "${name}"`),
      ...[...new Set(split)].map(
        (name) => `the fork of "${path}" lacks "${name}", which would read a second copy of its state`,
      ),
    ]
  })
}

export default (data: ScriptData): void => {
  const { name, overrides, helpers } = data
  const element = typeof document === 'undefined' ? null : (document.currentScript as LoadedScript | null)
  const load = element?.overridesLoad
  const url = element?.src || (typeof location === 'undefined' ? 'file:///' : location.href)
  const late = (): Error => Error(`The overrides "${name}" came too late, and were left out.`)
  if (load?.expired) return
  data.isOnServer = typeof document === 'undefined' || !!element?.hasAttribute?.('data-rendered')

  function warnOfLateness(ids: string[]): void {
    const paths = data.needs.flatMap(([id, path]) => (ids.includes(id) ? `"${path}"` : [])).join(', ')
    if (!paths) return
    console.warn(
      `The overrides "${name}" loaded before the app, but had to wait for a module that they import, so the app started with the original of ${paths}. ` +
        'What it copied from there stays as it was. Load that module with import(), or start the app after `loadOverrides`.',
    )
  }

  const target = { namespace: data.namespace, tagId: element?.dataset?.overridesFor }
  enqueue(target, name, (runtime: Runtime & KeepsState, isEarly) => {
    const state = stateOf(runtime)
    const script: Applied = state.scripts.get(name) || { versions: new Map(), helpers: new Map() }
    state.scripts.set(name, script)
    stacksOf(runtime).onPostponed.set(script, (id) => warnOfLateness([id]))
    let ended = false

    const refuse = (error: unknown): Promise<Result> => {
      ended = true
      if (!load?.expired) runtime.report(error)
      return Promise.resolve({ ok: false, error })
    }

    const commit = (): Promise<Result> => {
      if (load?.expired) return refuse(late())
      const toFactory = factoryMaker(data, runtime, script.helpers, url)
      const units = Object.entries(overrides)
      const layers = units.map(
        ([id, { version }]) => [id, { script, version, factory: toFactory(id), stacks: data.stack }] as const,
      )
      const batch = planBatch(runtime, script, new Map(layers))
      const missed = isEarly
        ? runtime.list().flatMap(({ id, loaded }) => (loaded && overrides[id] ? id : []))
        : []

      return runtime.override(batch.factories, () => {
        if (load?.expired) throw late()
        const removeStyles = (isEarly ? addStylesSoon : addStyles)(data, runtime, element?.nonce || '', url)
        load?.takeStyles?.(name, () => styleTexts(data, runtime, url))
        script.removeStyles?.()
        script.removeStyles = Object.assign(removeStyles, { followsRoots: true })
        script.versions = new Map(units.map(([id, unit]) => [id, unit.version]))
        const current = new Set(Object.entries(helpers).map(([file, unit]) => file + unit.version))
        for (const key of script.helpers.keys()) if (!current.has(key)) script.helpers.delete(key)
        state.committing = script
        batch.commit()
        ended = true
        warnOfLateness(missed)
        if (!data.isOnServer) warnOfHydration(data, runtime)
      })
    }

    const start = (): Promise<Result> => {
      const faults = misfits(data, runtime).join(', ')
      if (faults) {
        const cause = `The overrides "${name}", compiled for release ${data.release}, do not fit release ${runtime.release}`
        return refuse(Error(`${cause}: ${faults}. Compile them against this release's manifest.`))
      }
      const chunks = data.preload.map(([id, names]) =>
        runtime.preload(id, (names && data.members?.namesHeld(runtime, id, names)) ?? names),
      )
      const keepState = (): unknown =>
        data.keepState && runtime.keepState?.((getLibrary) => data.keepState!(getLibrary, runtime))
      const hydrated = !isEarly && data.awaitHydration?.(load ? LOADER_PATIENCE_MS : undefined)
      const waits = [...chunks, hydrated ? hydrated.then(keepState) : keepState()].filter(Boolean)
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
  })
}
