/**
 * A release's `types`: files by their path from the app's root, with `node_modules/<name>/` for a package.
 * They are declarations, stylesheets and one index. Releases keep them for good, so fields are only ever added.
 */

export const TYPES_INDEX = 'editor.json'

export interface TypesIndex {
  format: 1
  /** The project's switches that decide what is a type error. */
  compilerOptions: Record<string, boolean>
  /** Each package or alias specifier, to the file that the project's own resolution gave. */
  imports: Record<string, string>
}

// As in an override folder, which cannot hold a path that starts with `..`.
const PARENT = '__parent__/'

export const toFolderPath = (path: string): string =>
  path.replace(/^(?:\.\.\/)+/, (parents) => parents.replaceAll('../', PARENT))

export const fromFolderPath = (path: string): string =>
  path.replace(/^(?:__parent__\/)+/, (parents) => parents.replaceAll(PARENT, '../'))
