import type * as Vue from 'vue'
import type { Exports } from '../../api.js'
import { mounted } from '../components/changes.js'
import { library } from '../components/library.js'
import { keeper } from './keeper.js'

/** Calls `catchUp` whenever a mounted instance is behind the version in force. On a server, none mounts. */
export function followChanges(instance: Exports, isBehind: () => boolean, catchUp: () => void): void {
  const { onMounted, onScopeDispose } = library<typeof Vue>()
  const catchUpIfDue = (): unknown => mounted.has(listener) && isBehind() && catchUp()
  const forceUpdate = (): unknown =>
    keeper && isBehind() ? keeper.afterHydration(instance, catchUpIfDue) : catchUpIfDue()
  const listener = { forceUpdate }
  if (instance.isMounted) mounted.add(listener)
  else onMounted(() => mounted.add(listener) && forceUpdate())
  onScopeDispose(() => mounted.delete(listener))
}
