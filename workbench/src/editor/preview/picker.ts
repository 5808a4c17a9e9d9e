/** Runs in the previewed page: the user points at something, and this finds the exposed module that drew it. */
import type { Runtime } from 'unplugin-overrides/runtime'

/** The little of a React fiber that is read here. */
interface Fiber {
  elementType: unknown
  return: Fiber | null
  child: Fiber | null
  sibling: Fiber | null
  stateNode: unknown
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

interface Drawn {
  name: string
  fiber: Fiber
}

/** The exposed components around an element, innermost first, and each module once. */
function componentsAround(element: Element, nameOf: (type: unknown) => string | undefined): Drawn[] {
  const key = Object.keys(element).find((name) => name.startsWith('__reactFiber$'))
  if (!key) return element.parentElement ? componentsAround(element.parentElement, nameOf) : []
  const found: Drawn[] = []
  for (let fiber: Fiber | null = Reflect.get(element, key); fiber; fiber = fiber.return) {
    const name = nameOf(fiber.elementType)
    if (name && !found.some((other) => other.name === name)) found.push({ name, fiber })
  }
  return found
}

/** The outermost elements that a component draws. */
function elementsOf(fiber: Fiber): Element[] {
  if (fiber.stateNode instanceof Element) return [fiber.stateNode]
  const elements = []
  for (let child = fiber.child; child; child = child.sibling) elements.push(...elementsOf(child))
  return elements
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
    show(elements: Element[], text: string): void {
      const boxes = elements
        .map((element) => element.getBoundingClientRect())
        .filter(({ width }) => width > 0)
      const [top, left] = [
        Math.min(...boxes.map((one) => one.top)),
        Math.min(...boxes.map((one) => one.left)),
      ]
      const width = Math.max(...boxes.map(({ right }) => right)) - left
      const height = Math.max(...boxes.map(({ bottom }) => bottom)) - top
      Object.assign(box.style, {
        top: `${top}px`,
        left: `${left}px`,
        width: `${width}px`,
        height: `${height}px`,
      })
      label.style.top = `${top > 22 ? -22 : Math.max(0, -top)}px`
      label.textContent = text
      document.documentElement.append(box)
    },
  }
}

/** Resolves with the names of the module and of those around it, and with `null` if it is called off. */
export function pick(
  runtime: Runtime,
  names: Record<string, string>,
  stop: AbortController,
): Promise<string[] | null> {
  const highlight = createHighlight()
  const options = { capture: true, signal: stop.signal }
  let target: Element | undefined
  let around: Drawn[] = []
  let level = 0

  function show(): void {
    const drawn = around[level]
    const hint = level + 1 < around.length ? ' · ↑ for its parent' : ''
    if (target)
      highlight.show(drawn ? elementsOf(drawn.fiber) : [target], drawn ? drawn.name + hint : 'Not exposed')
  }
  function pointAt(event: Event): void {
    if (event.target === target) return
    const owners = exportsOf(runtime)
    target = event.target as Element
    around = componentsAround(target, (type) => names[owners.get(type) ?? ''])
    level = 0
    show()
    // The keys go to the editor until the page has the focus.
    focus()
  }
  function swallow(event: Event): void {
    event.preventDefault()
    event.stopImmediatePropagation()
  }

  return new Promise<string[] | null>((resolve) => {
    const choose = () => resolve(around.slice(level).map(({ name }) => name))
    const keys: Record<string, () => void> = {
      ArrowUp: () => (level = Math.max(0, Math.min(level + 1, around.length - 1))),
      ArrowDown: () => (level = Math.max(0, level - 1)),
      Enter: choose,
      Escape: () => resolve(null),
    }
    function onKeyDown(event: KeyboardEvent): void {
      if (!keys[event.key]) return
      swallow(event)
      keys[event.key]!()
      show()
    }
    function onClick(event: Event): void {
      swallow(event)
      pointAt(event)
      choose()
    }
    stop.signal.addEventListener('abort', () => resolve(null))
    for (const type of SWALLOWED) addEventListener(type, swallow, options)
    addEventListener('pointerover', pointAt, options)
    addEventListener('keydown', onKeyDown, options)
    addEventListener('click', onClick, options)
  }).finally(() => {
    stop.abort()
    highlight.remove()
  })
}
