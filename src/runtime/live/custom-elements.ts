/** A page defines each custom element once, so a module that runs again cannot change one. */
import { sayStale } from './core.js'

/** Runs a batch, and speaks up if one of its modules meets an element that is already defined. */
export function watchingCustomElements(name: string, batch: () => unknown): unknown {
  if (typeof customElements !== 'object') return batch()
  const registry: Partial<CustomElementRegistry> = customElements
  const { define, get } = customElements
  const before = Object.keys(registry)
  const faultOf = (tag: string): string =>
    `<${tag}> is already defined, and a custom element cannot change in a running page.`

  registry.get = (tag) => {
    const element = get.call(registry, tag)
    if (element) sayStale(faultOf(tag), name)
    return element
  }
  registry.define = (tag, element, options) => {
    if (!get.call(registry, tag)) return define.call(registry, tag, element, options)
    throw new DOMException(`${faultOf(tag)} Load the script before the app.`, 'NotSupportedError')
  }
  try {
    return batch()
  } finally {
    // A polyfill may have its own there.
    if (before.indexOf('get') < 0) delete registry.get
    else registry.get = get
    if (before.indexOf('define') < 0) delete registry.define
    else registry.define = define
  }
}
