/** The members of a `Scope` that run the folder's helpers, each once for as long as it stays the same. */
import { run } from '../run-unit.js'
import type { Host, Instance, Member } from '../script-data.js'

function instantiate(host: Host, file: string): Instance {
  const { data, instances, runtime } = host
  const unit = data.helpers[file]!
  const key = file + unit.version
  let instance = instances.get(key)
  if (!instance) {
    instances.set(key, (instance = { exports: {} }))
    try {
      instance.ended = run(host, unit, instance, runtime.require)
    } catch (error) {
      instances.delete(key)
      throw error
    }
    if (instance.ended) instance.ended.catch(() => instances.delete(key))
  }
  return instance
}

export const helper: Member<'helper'> = (_, host) => (file) => instantiate(host, file).exports

export const loadHelper: Member<'loadHelper'> = (_, host) => (file) =>
  new Promise((resolve) => {
    const instance = instantiate(host, file)
    resolve(Promise.resolve(instance.ended).then(() => instance.exports))
  })
