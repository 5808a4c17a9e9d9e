import type { Exports, Runtime, StyleRoot } from '../../runtime/api.js'
import { documentOf, followRoots } from './follow-roots.js'
import { OF_A_SCRIPT, hasUnreadableSheet, placeInCascade } from './place-in-cascade.js'
import { appClass, assetUrl, besideScript } from './run-unit.js'
import type { ScriptData, StyleData } from './script-data.js'
import { DOCUMENT_RULE, keepDocumentRules, useHostAsRoot } from './shadow-rules.js'

const escapeName = (name: string): string =>
  name.replace(/^-?\d|[^\w-]/gu, (text) =>
    [...text].map((char) => `\\${char.codePointAt(0)!.toString(16)} `).join(''),
  )

function render(part: StyleData, runtime: Runtime, scriptUrl: string): string {
  if (typeof part === 'string') return part
  if ('asset' in part) return JSON.stringify(besideScript(part.asset, scriptUrl))
  const exports = runtime.require(part[0])
  if (part.length === 1) {
    const url = assetUrl(exports)
    return JSON.stringify(typeof document === 'undefined' ? url : new URL(url, document.baseURI).href)
  }
  // A class that composes others lists its own name first.
  return escapeName((appClass(exports, part[1]) || part[2]).split(' ')[0]!)
}

export const styleTexts = ({ styles }: ScriptData, runtime: Runtime, scriptUrl: string): string[] =>
  styles.map((parts) => parts.map((part) => render(part, runtime, scriptUrl)).join(''))

/** Adopted sheets come after all of the root's own, those of later chunks too, and a CSP does not apply to them. */
function addLast(
  root: StyleRoot,
  texts: string[],
  nonce: string,
  edit = root.ownerDocument ? useHostAsRoot : undefined,
): () => void {
  const page = documentOf(root)
  if (!root.adoptedStyleSheets || !page.defaultView) {
    const elements = texts.map((textContent) => {
      const element = Object.assign(page.createElement('style'), { nonce, textContent })
      ;(root === page ? page.documentElement : root).appendChild(element)
      if (element.sheet) edit?.(element.sheet)
      return element
    })
    return () => elements.forEach((element) => element.remove())
  }
  const sheets = texts.map((text) => {
    // A document adopts only the sheets that its own window made.
    const sheet: CSSStyleSheet = Object.assign(new page.defaultView!.CSSStyleSheet(), { [OF_A_SCRIPT]: true })
    sheet.replaceSync(text)
    edit?.(sheet)
    return sheet
  })
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, ...sheets]
  return () => {
    root.adoptedStyleSheets = root.adoptedStyleSheets.filter((sheet) => !sheets.includes(sheet))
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
function addInPlace(
  root: StyleRoot,
  text: string,
  classNames: string[],
  nonce: string,
  scriptName: string,
): () => void {
  const removePlaced = placeInCascade(root, text, classNames)
  if (removePlaced) return removePlaced

  let remove = addLast(root, [text], nonce)
  const stopTrying = (): void => root.removeEventListener('load', tryAgain, true)
  function tryAgain(): void {
    const removeMoved = placeInCascade(root, text, classNames)
    if (!removeMoved) return
    stopTrying()
    remove()
    remove = removeMoved
  }
  root.addEventListener('load', tryAgain, true)
  if (hasUnreadableSheet(root)) {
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
export function addStyles(data: ScriptData, runtime: Runtime, nonce: string, scriptUrl: string): () => void {
  const { name, styles, stylePlaces } = data
  if (typeof document === 'undefined' || !styles.length) return () => {}
  const texts = styleTexts(data, runtime, scriptUrl)
  // A server's copy of these rules has stood in for them until now.
  document
    .querySelectorAll?.<HTMLElement>('style[data-overrides]')
    .forEach((element) => element.dataset.overrides === name && element.remove())
  const classNames = stylePlaces.map((id) =>
    id && document.styleSheets ? classNamesOf(runtime.require(id)) : undefined,
  )

  function add(root: StyleRoot): () => void {
    const removers = [
      ...texts.flatMap((text, at) =>
        classNames[at] ? addInPlace(root, text, classNames[at], nonce, name) : [],
      ),
      addLast(
        root,
        texts.filter((_, at) => !classNames[at]),
        nonce,
      ),
    ]
    return () => removers.forEach((remove) => remove())
  }
  const withFonts = texts.filter((text) => DOCUMENT_RULE.test(text))
  return followRoots(runtime, add, (page) => addLast(page, withFonts, nonce, keepDocumentRules))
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
