import type { Exports, Runtime } from '../../runtime/api.js'
import { hasUnreadableSheet, placeInCascade } from './place-in-cascade.js'
import { appClass, assetUrl, besideScript } from './run-unit.js'
import type { ScriptData, StyleData } from './script-data.js'

const escapeName = (name: string): string =>
  name.replace(/^-?\d|[^\w-]/gu, (text) =>
    [...text].map((char) => `\\${char.codePointAt(0)!.toString(16)} `).join(''),
  )

function render(part: StyleData, runtime: Runtime, scriptUrl: string): string {
  if (typeof part === 'string') return part
  if ('asset' in part) return JSON.stringify(besideScript(part.asset, scriptUrl))
  const exports = runtime.require(part[0])
  if (part.length === 1) return JSON.stringify(new URL(assetUrl(exports), document.baseURI).href)
  // A class that composes others lists its own name first.
  return escapeName((appClass(exports, part[1]) || part[2]).split(' ')[0]!)
}

/** Adopted sheets come after all of the document's own, those of later chunks too, and a CSP does not apply to them. */
function addLast(texts: string[], nonce: string): () => void {
  if (!document.adoptedStyleSheets) {
    const elements = texts.map((textContent) =>
      document.documentElement.appendChild(
        Object.assign(document.createElement('style'), { nonce, textContent }),
      ),
    )
    return () => elements.forEach((element) => element.remove())
  }
  const sheets = texts.map((text) => {
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(text)
    return sheet
  })
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, ...sheets]
  return () => {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) => !sheets.includes(sheet))
  }
}

/** A CSS module's own class names, without those that they compose. */
function classNamesOf(exports: Exports): string[] {
  const values = [exports, exports?.default].flatMap((map) =>
    Object.values(typeof map === 'object' ? (map ?? {}) : {}),
  )
  return values.flatMap((value) =>
    typeof value === 'string' && value ? escapeName(value.split(' ')[0]!) : [],
  )
}

/** The module's rules can come with a stylesheet that loads later. Until then, these stand last. */
function addInPlace(text: string, classNames: string[], nonce: string, scriptName: string): () => void {
  const removePlaced = placeInCascade(text, classNames)
  if (removePlaced) return removePlaced

  let remove = addLast([text], nonce)
  const stopTrying = (): void => document.removeEventListener('load', tryAgain, true)
  function tryAgain(): void {
    const removeMoved = placeInCascade(text, classNames)
    if (!removeMoved) return
    stopTrying()
    remove()
    remove = removeMoved
  }
  document.addEventListener('load', tryAgain, true)
  if (hasUnreadableSheet()) {
    console.warn(
      `The overrides "${scriptName}" cannot read the app's stylesheet, so their rules for a CSS module come last, and beat the app's later rules. Add \`crossorigin\` to its <link>.`,
    )
  }
  return () => {
    stopTrying()
    remove()
  }
}

/** Adds a script's stylesheets, and returns the function that takes them away. */
export function addStyles(
  { name, styles, stylePlaces }: ScriptData,
  runtime: Runtime,
  nonce: string,
  scriptUrl: string,
): () => void {
  if (typeof document === 'undefined' || !styles.length) return () => {}
  const texts = styles.map((parts) => parts.map((part) => render(part, runtime, scriptUrl)).join(''))
  const classNames = stylePlaces.map((id) =>
    id && document.styleSheets ? classNamesOf(runtime.require(id)) : undefined,
  )
  const removers = [
    ...texts.flatMap((text, at) => (classNames[at] ? addInPlace(text, classNames[at], nonce, name) : [])),
    addLast(
      texts.filter((_, at) => !classNames[at]),
      nonce,
    ),
  ]
  return () => removers.forEach((remove) => remove())
}

const LAST_RETRY_MS = 4096

/**
 * For a script that came before the app. Its sheets wait for the app's modules that they name: a scope-hoisted bundle
 * has yet to run those, and elsewhere asking for one would put its own rules out of order. A microtask is before paint.
 */
export const addStylesSoon: typeof addStyles = (data, runtime, ...rest) => {
  const namesModule = data.stylePlaces.some(Boolean) || data.styles.flat().some(Array.isArray)
  if (!namesModule) return addStyles(data, runtime, ...rest)
  let isRemoved = false
  let remove: (() => void) | undefined

  function attempt(retryMs: number): void {
    try {
      if (!isRemoved) remove = addStyles(data, runtime, ...rest)
    } catch (error) {
      if (retryMs > LAST_RETRY_MS) runtime.report(error)
      else setTimeout(attempt, retryMs, retryMs * 2)
    }
  }
  Promise.resolve(1).then(attempt)
  return () => {
    isRemoved = true
    remove?.()
  }
}
