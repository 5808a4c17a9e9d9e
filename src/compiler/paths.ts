/** `/`-separated paths, without Node's `path`. */

export const isRelative = (specifier: string): boolean => /^\.\.?(?:\/|$)/.test(specifier)

/** A URL may be relative without saying so. */
export const asRelative = (url: string): string => (isRelative(url) ? url : `./${url}`)

export const directoryOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')))

export const baseOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

export const extensionOf = (path: string): string => /\.[^./]+$/.exec(path)?.[0] ?? ''

export function join(directory: string, path: string): string {
  const segments: string[] = []
  for (const segment of `${directory}/${path}`.split('/')) {
    if (segment === '..' && segments.length && segments[segments.length - 1] !== '..') segments.pop()
    else if (segment && segment !== '.') segments.push(segment)
  }
  return segments.join('/')
}

/** The specifier by which a file in `directory` imports `path`. */
export function relative(directory: string, path: string): string {
  const from = directory ? directory.split('/') : []
  const to = path.split('/')
  while (to.length > 1 && from[0] === to[0]) {
    from.shift()
    to.shift()
  }
  return ('../'.repeat(from.length) || './') + to.join('/')
}

// A monorepo's logical paths can start with `..`, which a folder cannot hold.
const PARENT = '__parent__/'

// A folder's own node_modules is skipped, so the logical paths that lead through one go by this name.
const PACKAGES = '__node_modules__/'

export const toAppPath = (file: string): string =>
  file
    .replace(/^(?:__parent__\/)+/, (parents) => parents.replaceAll(PARENT, '../'))
    .replaceAll(PACKAGES, 'node_modules/')
    .replace(/%(?:3F|21|7C|2F|3A|2A|22|3C|3E|5C)/g, decodeURIComponent)

/** The query or the loaders that mark a variant of a file are escaped, as file systems refuse their characters. */
export const toFolderPath = (path: string): string =>
  path
    .replace(/^(?:\.\.\/)+/, (parents) => parents.replaceAll('../', PARENT))
    .replace(/(?<=^|\/)node_modules\//g, PACKAGES)
    .replace(/[?!|].*/s, (variant) =>
      variant.replace(/[?!|/:*"<>\\]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`),
    )
