/** A server renders each component once, so the original must take over within that render. */
import type { Exports } from '../../api.js'
import type { Fail } from './keeper.js'

export function guardOnServer(
  Vue: Exports,
  options: Exports,
  getOriginal: () => Exports,
  fail: Fail,
): Exports {
  if (typeof options !== 'object') return options

  function renderOriginal(error: unknown): unknown {
    fail(error)
    const instance = Vue.getCurrentInstance()
    instance.inheritAttrs = false
    return Vue.h(getOriginal(), instance.vnode.props, { ...instance.slots })
  }

  const guarded = (render: Exports): unknown =>
    typeof render !== 'function'
      ? render
      : function (this: unknown, ...args: unknown[]) {
          try {
            return render.apply(this, args)
          } catch (error) {
            return renderOriginal(error)
          }
        }

  function setup(props: object, context: object): unknown {
    const giveUp = (error: unknown) => (): unknown => renderOriginal(error)
    try {
      const result = options.setup?.(props, context)
      return result?.then ? result.then(guarded, giveUp) : guarded(result)
    } catch (error) {
      return giveUp(error)
    }
  }

  return { ...options, setup, render: guarded(options.render) }
}
