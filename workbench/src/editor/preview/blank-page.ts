/** Runs in the previewed page, and tells whether the app has anything on the screen. */

const UNSEEN = /^(?:SCRIPT|STYLE|NOSCRIPT|TEMPLATE)$/
const SEEN_WITHOUT_TEXT = /^(?:IMG|svg|CANVAS|VIDEO|IFRAME|INPUT|BUTTON|SELECT|TEXTAREA)$/

function showsSomething(node: Node): boolean {
  if (node instanceof Text) return node.data.trim() !== ''
  if (!(node instanceof Element) || UNSEEN.test(node.nodeName)) return false
  // A closed shadow root cannot be looked into, so any custom element counts.
  if (SEEN_WITHOUT_TEXT.test(node.nodeName) || node.nodeName.includes('-') || node.shadowRoot) return true
  return [...node.childNodes].some(showsSomething)
}

/** The little of a React root that is read here. */
interface RootFiber {
  stateNode?: { current?: { memoizedState?: { element: unknown } } }
}

/** After an error that nothing catches, React drops the whole tree, and renders nothing until it is asked to. */
function isDroppedRoot(element: Element): boolean {
  const key = Object.keys(element).find((name) => name.startsWith('__reactContainer$'))
  const fiber: RootFiber | null = key ? Reflect.get(element, key) : null
  return fiber?.stateNode?.current?.memoizedState?.element === null
}

/** @param hasThrown Only then can an app be gone from a page that still has other things on it. */
export const isBlank = (hasThrown: boolean): boolean =>
  !document.body ||
  !showsSomething(document.body) ||
  (hasThrown && [...document.body.querySelectorAll(':empty')].some(isDroppedRoot))
