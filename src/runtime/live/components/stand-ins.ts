/** With the `framework` option, the app holds a stand-in for each component, which renders the version in force. */
import type { Exports } from '../../api.js'
import { original } from '../../core/original.js'
import { copy, define, isObject } from '../../properties.js'
import { reactStandIn } from '../react/stand-in.js'
import { slotOf, type Run } from '../../core/slot.js'
import { rowOf } from '../../core/table.js'
import { vueStandIn } from '../vue/stand-in.js'
import { notifySoon } from './changes.js'
import { hasVersion, versionIn, type Component } from './component.js'

const components: Record<string, Component> = {}
const componentOf = (id: string, name: string): Component => (components[id + name] ||= { id, name })

function standInFor(id: string, name: string, version: Exports): Exports {
  const component = componentOf(id, name)
  if (isObject(version)) {
    component.newest = version
    component.standIn = FRAMEWORK === 'react' ? reactStandIn(component) : vueStandIn(component)
  }
  return component.standIn || version
}

/** A module calls this for a component or a context that its own code must hold the stand-in of too. */
export function declare(id: string, run: Run, name: string, version: Exports): Exports {
  run.declared[name] = version
  return standInFor(id, name, version)
}

export const declarerForOriginal = (id: string) => (name: string, version: Exports) =>
  declare(id, original(id), name, version)

/** Makes a module's exported components read as `read` gives them. */
function replaceComponents(exports: Exports, id: string, read: (name: string) => Exports): Exports {
  const names = rowOf(id).components || []
  names.forEach((name) => define(exports, name, { enumerable: true, get: () => read(name) }))
  return exports
}

export function showStandIns(id: string, run: Run): void {
  const { shown, current } = slotOf(id)
  replaceComponents(shown, id, (name) =>
    standInFor(id, name, versionIn(hasVersion(run, name) ? run : original(id), name)),
  )
  if (current) notifySoon()
}

/** What an override gets from its own path. A stand-in there would lead back to the override. */
export function bareOriginal(id: string): Exports {
  const run = original(id)
  return !rowOf(id).components
    ? run.exports
    : replaceComponents(copy({}, run.exports), id, (name) => versionIn(run, name))
}

/** Whether all that a run takes from a module are stand-ins, so that it need not run again with that module. */
export function takesOnlyStandIns(importer: string, run: Run, id: string): boolean {
  const takes = rowOf(importer).takes || {}
  const { components: names, exports } = rowOf(id)
  const taken = (run === slotOf(importer).original && takes[id]) || exports
  // Reading an export makes its stand-in.
  return (
    !!names &&
    taken.every((name) => names.includes(name) && slotOf(id).shown[name] === componentOf(id, name).standIn)
  )
}
