import type { StyleRoot } from '../../../runtime/api.js'
import { besideScript } from '../asset-names.js'
import type { Host, StyleData } from '../script-data.js'
import { addLast } from './add-last.js'
import { followRoots } from './follow-roots.js'
import { DOCUMENT_RULE, keepDocumentRules } from './shadow-rules.js'

function render(part: StyleData, { data, runtime, url }: Host): string {
  if (typeof part === 'string') return part
  return 'asset' in part ? JSON.stringify(besideScript(part.asset, url)) : data.renderAppName!(part, runtime)
}

export const nonceOf = ({ element, runtime }: Host): string => element?.nonce || runtime.nonce?.() || ''

export const styleTexts = (host: Host): string[] =>
  host.data.styles.map((parts) => parts.map((part) => render(part, host)).join(''))

/** Adds a script's stylesheets, and returns the function that takes them away. */
export function addStyles(host: Host): () => void {
  if (typeof document === 'undefined') return () => {}
  const { name, stylePlaces, placeOfModule } = host.data
  const nonce = nonceOf(host)
  const texts = styleTexts(host)
  // A server's copy of these rules has stood in for them until now.
  document
    .querySelectorAll?.<HTMLElement>('style[data-overrides]')
    .forEach((element) => element.dataset.overrides === name && element.remove())
  const places = stylePlaces.map((id) => (id && document.styleSheets ? placeOfModule!(host, id) : undefined))

  function add(root: StyleRoot): () => void {
    const unplaced = texts.filter((_, at) => !places[at])
    const removers = [
      ...texts.flatMap((text, at) => places[at]?.(root, text) ?? []),
      addLast(root, unplaced, nonce),
    ]
    return () => removers.forEach((remove) => remove())
  }
  const withFonts = texts.filter((text) => DOCUMENT_RULE.test(text))
  return followRoots(host.runtime, add, (page) => addLast(page, withFonts, nonce, keepDocumentRules))
}
