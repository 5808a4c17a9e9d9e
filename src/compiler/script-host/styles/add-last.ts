import type { StyleRoot } from '../../../runtime/api.js'
import { documentOf } from './follow-roots.js'
import { OF_A_SCRIPT } from './place-in-cascade.js'
import { useHostAsRoot } from './shadow-rules.js'

/** Adopted sheets come after all of the root's own, those of later chunks too, and a CSP does not apply to them. */
export function addLast(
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
