/** With the `framework` option, the app holds a stand-in for each component, which renders the version in force. */
import type { Exports } from '../../api.js'
import type { ComponentLayer, Core } from '../../core/contract.js'
import type { Run } from '../../core/slot.js'
import { copy, define, isObject } from '../../properties.js'
import { core, layOn, rowOf, sayStale, slotOf } from '../core.js'
import { notifySoon, warnOfRemounts } from './changes.js'
import {
  fileOf,
  framework,
  hasVersion,
  setFramework,
  valueIn,
  type Component,
  type Framework,
} from './component.js'
import { setLibrary } from './library.js'

const components: Record<string, Record<string, Component>> = {}
const componentOf = (id: string, name: string): Component => ((components[id] ||= {})[name] ||= { id, name })

const siblingsOf = (id: string): Component[] =>
  Object.keys(components[id] || {}).map((name) => componentOf(id, name))

function standInFor(component: Component, value: Exports): Exports {
  const version = framework.bare(value)
  if (isObject(version) && version !== component.newest && version !== component.standIn) {
    // `Object.assign(Root, parts)` gives back what already stands for `Root`.
    if (!component.standIn && siblingsOf(component.id).some(({ standIn }) => standIn === value)) return value
    component.newest = version
    component.standIn = framework.standInFor(component)
  }
  return component.standIn || value
}

const declare: ComponentLayer['declare'] = (id, run, name, version, hint) => {
  // A script brings the layer for its own modules alone.
  if (!core.layers.transact && !rowOf(id).components) return version
  const component = componentOf(id, name)
  ;(run.declared ||= {})[name] = version
  component.hint = hint
  return standInFor(component, version)
}

/** Makes a module's exported components read as `read` gives them. */
function replaceComponents(exports: Exports, id: string, read: (component: Component) => Exports): Exports {
  const names = rowOf(id).components || []
  names.forEach((name) => define(exports, name, { enumerable: true, get: () => read(componentOf(id, name)) }))
  return exports
}

/** A copy in a route table reads no export, and must come to be the new version all the same. */
function catchUp(id: string): void {
  const { shown, current } = slotOf(id)
  const names = (current && rowOf(id).components) || []
  const stale = names.filter((name) => {
    const component = componentOf(id, name)
    const wasRead = component.newest
    return wasRead && (shown[name] !== component.standIn || component.isCopied)
  })
  if (stale.length > 0)
    sayStale(`"${stale[0]}" cannot change everywhere in a running page.`, fileOf(id) || id)
}

function showStandIns(id: string, run: Run): void {
  const { shown, current, running } = slotOf(id)
  replaceComponents(shown, id, (component) =>
    standInFor(component, valueIn(hasVersion(run, component) ? run : core.original(id), component.name)),
  )
  if (!current || running) return
  // A batch that is undone shows the earlier run again, which is no change.
  Promise.resolve().then(() => slotOf(id).current === run && run !== current && catchUp(id))
  notifySoon()
}

/**
 * The stand-in of a component that the override makes would lead back to the override, so those are the original's
 * own. The rest are the same objects as the original's code and the app hold.
 */
function ownPathOf(id: string, { ownNames }: Run): Exports {
  const original = core.original(id)
  if (!rowOf(id).components) return original.exports
  return replaceComponents(copy({}, original.exports), id, (component) => {
    const value = valueIn(original, component.name)
    return !ownNames || ownNames.includes(component.name)
      ? framework.bare(value)
      : standInFor(component, value)
  })
}

function takesOnlyStandIns(importer: string, run: Run, id: string): boolean {
  const takes = rowOf(importer).takes || {}
  const { components: names, exports } = rowOf(id)
  const taken = (run === slotOf(importer).original && takes[id]) || exports
  // Reading an export makes its stand-in.
  return (
    !!names &&
    !(run.lookedInto && run.lookedInto[id]) &&
    taken.every((name) => names.includes(name) && slotOf(id).shown[name] === componentOf(id, name).standIn)
  )
}

/** Tells whether it is the first layer of components there, which is the one that counts. */
export function addComponentLayer(given: Core, libraryId: string, kind: Framework): boolean {
  if (given.layers.components) return false
  layOn(given)
  setLibrary(libraryId)
  setFramework(kind)
  given.layers.components = { declare, showStandIns, ownPathOf, takesOnlyStandIns }
  given.runtime.on('change', warnOfRemounts)
  return true
}
