/**
 * Which scripts override each module, lowest first. The highest is in force, and if it was compiled with `stack`, it
 * runs on top of the next. Scripts from every version of the compiler share this, so fields are only ever added.
 */
import type { Factory, Runtime } from '../../runtime/api.js'
import type { Applied } from './page-state.js'
import type { Parts } from './script-data.js'

export interface Layer {
  script: Applied
  version: string
  factory: Factory
  /** A script that stacks brings the code for it. */
  stacks?: Parts['stacked']
}

interface Stacks {
  byId: Map<string, Layer[]>
  /** The next `change` event reports a batch that `byId` already shows. */
  isCommitting?: boolean
  /** The modules whose layers have run in this task. */
  justRan: Set<string>
  /** Told when the runtime has had to put off an override, and applies it now. */
  onPostponed: Map<Applied, (id: string) => void>
}

const KEY = Symbol.for('unplugin-overrides.layers')

export function stacksOf(runtime: Runtime & { [KEY]?: Stacks }): Stacks {
  if (runtime[KEY]) return runtime[KEY]
  const stacks: Stacks = (runtime[KEY] = { byId: new Map(), justRan: new Set(), onPostponed: new Map() })
  runtime.on('change', ({ type, ids = [...stacks.byId.keys()] }) => {
    const { byId, isCommitting, justRan, onPostponed } = stacks
    stacks.isCommitting = false
    if (type !== 'override' && type !== 'restore') return
    for (const id of ids) {
      const layers = byId.get(id) ?? []
      // `restore`, an older script or a factory written by hand has taken the module from all of them.
      if (!isCommitting && !(type === 'override' && justRan.has(id))) byId.delete(id)
      else {
        for (const { script, version } of inForce(layers)) {
          script.versions.set(id, version)
          if (!isCommitting) onPostponed.get(script)?.(id)
        }
      }
    }
  })
  return stacks
}

/** The layers that run, lowest first. */
function inForce(layers: Layer[]): Layer[] {
  let lowest = layers.length - 1
  while (lowest > 0 && layers[lowest]!.stacks) lowest--
  return layers.slice(Math.max(lowest, 0))
}

/** The last script wins, but one that stacks stays above those that it was written to go around. */
function withLayer(layers: Layer[], script: Applied, layer: Layer | undefined): Layer[] {
  const others = layers.filter((other) => other.script !== script)
  if (!layer) return others
  const before = layers.findIndex((other) => other.script === script)
  let at = others.length
  if (layer.stacks && before >= 0) at = before
  else if (!layer.stacks) while (at > 0 && others[at - 1]!.stacks) at--
  return [...others.slice(0, at), layer, ...others.slice(at)]
}

const isSame = (a: Layer[], b: Layer[]): boolean =>
  a.length === b.length &&
  a.every(({ script, version }, at) => script === b[at]!.script && version === b[at]!.version)

/** The batch that makes `layers`, by ID, a script's only overrides. Call `commit` in the batch's last step. */
export function planBatch(
  runtime: Runtime,
  script: Applied,
  layers: Map<string, Layer>,
): { factories: Record<string, Factory | null>; commit(): void } {
  const stacks = stacksOf(runtime)
  const { byId, justRan } = stacks
  const overridden = new Set(runtime.list().flatMap(({ id, overridden: is }) => (is ? id : [])))
  const held = [...byId].flatMap(([id, list]) => (list.some((layer) => layer.script === script) ? id : []))
  const factories: Record<string, Factory | null> = {}
  const next = new Map<string, Layer[]>()

  function factoryOf(id: string, [lowest, ...above]: Layer[]): Factory {
    const factory = above.reduce((lower, upper) => upper.stacks!(id, lower, upper.factory), lowest!.factory)
    const noted: Factory = (...values) => {
      justRan.add(id)
      Promise.resolve().then(() => justRan.delete(id))
      return factory(...values)
    }
    return Object.assign(noted, { link: factory.link, file: (above.at(-1) ?? lowest)!.factory.file })
  }

  for (const id of new Set([...script.versions.keys(), ...held, ...layers.keys()])) {
    const before = byId.get(id) ?? []
    const after = withLayer(before, script, layers.get(id))
    next.set(id, after)
    // A module that has not changed is left running, state and all.
    if (after.length > 0 && overridden.has(id) && isSame(inForce(before), inForce(after))) continue
    factories[id] = after.length > 0 ? factoryOf(id, inForce(after)) : null
  }

  return {
    factories,
    commit() {
      next.forEach((list, id) => byId.set(id, list))
      stacks.isCommitting = true
    },
  }
}
