/** The code that every compiled script holds. It reaches the rest only through its `Parts`. */
import type { Result } from '../../runtime/api.js'
import type { LoadedScript } from '../../runtime/script-load.js'
import { planBatch, stacksOf } from './layers.js'
import { misfits } from './needs.js'
import { stateOf, type Applied } from './page-state.js'
import { enqueue } from './queue.js'
import { overrideFactory } from './run-unit.js'
import type { Host, ScriptData } from './script-data.js'

export function applyScript(data: ScriptData): void {
  const { name, overrides, helpers } = data
  const element = typeof document === 'undefined' ? null : (document.currentScript as LoadedScript | null)
  const load = element?.overridesLoad
  const url = element?.src || (typeof location === 'undefined' ? 'file:///' : location.href)
  const late = (): Error => Error(`The overrides "${name}" came too late, and were left out.`)
  if (load?.expired) return

  function warnOfLateness(ids: string[]): void {
    const paths = data.needs.flatMap(([id, path]) => (ids.includes(id) ? `"${path}"` : [])).join(', ')
    if (!paths) return
    console.warn(
      `The overrides "${name}" loaded before the app, but had to wait for a module that they import, so the app started with the original of ${paths}. ` +
        'What it copied from there stays as it was. Load that module with import(), or start the app after `loadOverrides`.',
    )
  }

  const target = { namespace: data.namespace, tagId: element?.dataset?.overridesFor }
  enqueue(target, name, (runtime, isEarly) => {
    const state = stateOf(runtime)
    const script: Applied = state.scripts.get(name) || { versions: new Map(), helpers: new Map() }
    state.scripts.set(name, script)
    stacksOf(runtime).onPostponed.set(script, (id) => warnOfLateness([id]))
    const host: Host = { data, runtime, instances: script.helpers, url, element, load, isEarly }
    let ended = false

    const refuse = (error: unknown): Promise<Result> => {
      ended = true
      if (!load?.expired) runtime.report(error)
      return Promise.resolve({ ok: false, error })
    }

    const commit = (): Promise<Result> => {
      if (load?.expired) return refuse(late())
      const units = Object.entries(overrides)
      const layers = units.map(
        ([id, { version }]) =>
          [id, { script, version, factory: overrideFactory(host, id), stacks: data.stacked }] as const,
      )
      const batch = planBatch(runtime, script, new Map(layers))
      const missed = isEarly
        ? runtime.list().flatMap(({ id, loaded }) => (loaded && overrides[id] ? id : []))
        : []

      return runtime.override(batch.factories, () => {
        if (load?.expired) throw late()
        const removeStyles = ((isEarly && data.addStylesSoon) || data.addStyles)?.(host)
        load?.takeStyles?.(name, () => data.styleTexts?.(host) ?? [])
        script.removeStyles?.()
        script.removeStyles = removeStyles && Object.assign(removeStyles, { followsRoots: true })
        script.versions = new Map(units.map(([id, unit]) => [id, unit.version]))
        const current = new Set(Object.entries(helpers).map(([file, unit]) => file + unit.version))
        for (const key of script.helpers.keys()) if (!current.has(key)) script.helpers.delete(key)
        state.committing = script
        batch.commit()
        data.addComponents?.(host)
        ended = true
        warnOfLateness(missed)
        data.warnOfHydration?.(host)
      })
    }

    const start = (): Promise<Result> => {
      const faults = misfits(host).join(', ')
      const rest = faults && host.runtime.loadRows?.()
      if (rest) return Promise.resolve(rest).then(start, refuse)
      if (faults) {
        const cause = `The overrides "${name}", compiled for release ${data.release}, do not fit release ${runtime.release}`
        return refuse(Error(`${cause}: ${faults}. Compile them against this release's manifest.`))
      }
      const prepare = data.keepReact ?? data.keepVue ?? data.guardReact ?? data.guardVue
      const waits = [data.preloadChunks?.(host), prepare?.(host)].flat().filter(Boolean)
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
