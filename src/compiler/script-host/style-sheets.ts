import type { Runtime } from '../../runtime/api.js'
import { appClass, assetUrl, besideScript } from './run-unit.js'
import type { StyleData } from './script-data.js'

const escapeName = (name: string): string =>
  name.replace(/^-?\d|[^\w-]/gu, (text) =>
    [...text].map((char) => `\\${char.codePointAt(0)!.toString(16)} `).join(''),
  )

function render(part: StyleData, runtime: Runtime, scriptUrl: string): string {
  if (typeof part === 'string') return part
  if ('asset' in part) return JSON.stringify(besideScript(part.asset, scriptUrl))
  const exports = runtime.require(part[0])
  if (part.length === 1) return JSON.stringify(assetUrl(exports))
  // A class that composes others lists its own name first.
  return escapeName((appClass(exports, part[1]) || part[2]).split(' ')[0]!)
}

/**
 * Adds stylesheets, and returns the function that takes them away. Adopted sheets come after all of the
 * document's own in the cascade, those of later chunks too, and a CSP does not apply to them.
 */
export function addStyles(
  styles: StyleData[][],
  runtime: Runtime,
  nonce: string,
  scriptUrl: string,
): () => void {
  if (typeof document === 'undefined' || !styles.length) return () => {}
  const texts = styles.map((parts) => parts.map((part) => render(part, runtime, scriptUrl)).join(''))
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
