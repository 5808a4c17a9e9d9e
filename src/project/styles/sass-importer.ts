import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Importer } from 'sass'
import type { FileOverlay } from '../process/file-overlay.js'
import { stylesheetsAt } from './references.js'

/** Finds the partials that only the folder has, which a native resolver or Sass's native compiler cannot see. */
export const sassImporter = (overlay: FileOverlay): Importer<'sync'> => ({
  canonicalize(given, { containingUrl }) {
    const base = containingUrl?.href
    const url = URL.canParse(given, base) ? new URL(given, base) : undefined
    const file =
      url?.protocol === 'file:' && stylesheetsAt(fileURLToPath(url)).find((path) => overlay.laid(path))
    return file ? pathToFileURL(file) : null
  },
  load(url) {
    const syntax = url.pathname.endsWith('.sass')
      ? 'indented'
      : url.pathname.endsWith('.css')
        ? 'css'
        : 'scss'
    return { contents: String(overlay.laid(fileURLToPath(url))), syntax }
  },
})
