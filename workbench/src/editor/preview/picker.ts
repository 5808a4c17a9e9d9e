/** Runs in the previewed page: the user points at something, and this finds the exposed module that drew it. */
import type { Runtime } from 'unplugin-overrides/runtime'

/** The little of a React fiber that is read here. */
interface Fiber {
  elementType: unknown
  return: Fiber | null
}

const SWALLOWED = ['pointerdown', 'pointerup', 'mousedown', 'mouseup'] as const

/** Each function or object that a loaded module exports, to that module's ID. */
function exportsOf(runtime: Runtime): Map<unknown, string> {
  const owners = new Map<unknown, string>()
  for (const { id } of runtime.list().filter(({ loaded }) => loaded)) {
    try {
      const exports = runtime.require(id)
      for (const value of [exports, ...Object.values(exports)])
        if (Object(value) === value) owners.set(value, id)
    } catch {
      // It is still running, or it threw.
    }
  }
  return owners
}

function ownerOf(element: Element, owners: Map<unknown, string>): string | undefined {
  const key = Object.keys(element).find((name) => name.startsWith('__reactFiber$'))
  if (!key) return element.parentElement ? ownerOf(element.parentElement, owners) : undefined
  for (let fiber: Fiber | null = Reflect.get(element, key); fiber; fiber = fiber.return)
    if (owners.has(fiber.elementType)) return owners.get(fiber.elementType)
  return undefined
}

function createHighlight() {
  const box = document.createElement('div')
  const label = box.appendChild(document.createElement('span'))
  // A CSP forbids the `style` attribute, but not this.
  box.style.cssText =
    'all:initial;position:fixed;z-index:2147483647;pointer-events:none;background:#3a4fd722;outline:2px solid #3a4fd7'
  label.style.cssText =
    'all:initial;pointer-events:none;position:absolute;left:-2px;padding:2px 6px;background:#3a4fd7;color:#fff;font:12px/16px system-ui;white-space:nowrap'
  return {
    remove: () => box.remove(),
    show(element: Element, text: string): void {
      const { top, left, width, height } = element.getBoundingClientRect()
      Object.assign(box.style, {
        top: `${top}px`,
        left: `${left}px`,
        width: `${width}px`,
        height: `${height}px`,
      })
      label.style.top = top > 22 ? '-22px' : '0'
      label.textContent = text
      document.documentElement.append(box)
    },
  }
}

/** Resolves with the name of the module, with `''` where there is none, and with `null` if it is called off. */
export function pick(
  runtime: Runtime,
  names: Record<string, string>,
  stop: AbortController,
): Promise<string | null> {
  const highlight = createHighlight()
  const options = { capture: true, signal: stop.signal }
  const nameAt = (event: Event): string =>
    names[ownerOf(event.target as Element, exportsOf(runtime)) ?? ''] ?? ''
  const swallow = (event: Event): void => {
    event.preventDefault()
    event.stopImmediatePropagation()
  }

  return new Promise<string | null>((resolve) => {
    stop.signal.addEventListener('abort', () => resolve(null))
    for (const type of SWALLOWED) addEventListener(type, swallow, options)
    addEventListener(
      'pointerover',
      (event) => highlight.show(event.target as Element, nameAt(event) || 'Not exposed'),
      options,
    )
    addEventListener('keydown', ({ key }) => key === 'Escape' && resolve(null), options)
    addEventListener(
      'click',
      (event) => {
        swallow(event)
        resolve(nameAt(event))
      },
      options,
    )
  }).finally(() => {
    stop.abort()
    highlight.remove()
  })
}
