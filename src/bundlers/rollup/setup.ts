import type { ResolvedOptions } from '../../options/options.js'
import type { Selection } from '../../options/selection.js'

/** What stays the same from one build to the next. */
export interface Setup {
  /** What links the modules. Vite builds with one of the first two, and its dev server leaves it to the browser. */
  bundler: 'rollup' | 'rolldown' | 'browser'
  /** It makes a module of an image or a font that is imported, as Vite does. */
  importsAssets?: boolean
  options: ResolvedOptions
  selection: Selection
  /** The bundler's constants, as code. */
  define: Record<string, string>
  /** The bundler's aliases that lead to an absolute path. */
  aliases: Record<string, string>
}
