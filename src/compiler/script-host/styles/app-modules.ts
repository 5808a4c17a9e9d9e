/** For stylesheets that name the app's classes or assets, or share a CSS module's place in the cascade. */
import type { Exports, StyleRoot } from '../../../runtime/api.js'
import { appClass, assetUrl } from '../asset-names.js'
import type { Host, Parts } from '../script-data.js'
import { addLast } from './add-last.js'
import { hasUnreadableSheet, placeInCascade } from './place-in-cascade.js'
import { addStyles, nonceOf } from './style-sheets.js'

const escapeName = (name: string): string =>
  name.replace(/^-?\d|[^\w-]/gu, (text) =>
    [...text].map((char) => `\\${char.codePointAt(0)!.toString(16)} `).join(''),
  )

export const renderAppName: Parts['renderAppName'] = (part, runtime) => {
  const exports = runtime.require(part[0])
  if (part.length === 1) {
    const url = assetUrl(exports)
    return JSON.stringify(typeof document === 'undefined' ? url : new URL(url, document.baseURI).href)
  }
  // A class that composes others lists its own name first.
  return escapeName((appClass(exports, part[1]) || part[2]).split(' ')[0]!)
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

export const placeOfModule: Parts['placeOfModule'] = (host, id) => {
  const { data, runtime } = host
  const classNames = classNamesOf(runtime.require(id))
  return (root, text) => addInPlace(root, text, classNames, nonceOf(host), data.name)
}

const LAST_RETRY_MS = 4096

/**
 * For a script that came before the app. Its sheets wait for the app's modules that they name: a scope-hoisted bundle
 * has yet to run those, and elsewhere asking for one would put its own rules out of order. A microtask is before paint.
 */
export function addStylesSoon(host: Host): () => void {
  let isRemoved = false
  let remove: (() => void) | undefined

  function attempt(retryMs: number): void {
    try {
      if (!isRemoved) remove = addStyles(host)
    } catch (error) {
      if (retryMs > LAST_RETRY_MS) host.runtime.report(error)
      else setTimeout(attempt, retryMs, retryMs * 2)
    }
  }
  Promise.resolve(1).then(attempt)
  return () => {
    isRemoved = true
    remove?.()
  }
}
