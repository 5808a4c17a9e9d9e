import { fromFolderPath, toFolderPath } from '../../types/format.js'
import { type Location, type Resolution, locate, withoutExtension } from './project.js'

function join(...paths: string[]): string {
  const segments: string[] = []
  for (const segment of paths.join('/').split('/')) {
    if (segment === '..' && segments.length && segments.at(-1) !== '..') segments.pop()
    else if (segment && segment !== '.') segments.push(segment)
  }
  return toFolderPath(segments.join('/'))
}

/** The paths that a specifier may mean, likeliest first. */
function pathsFor(specifier: string, from: Location, { aliases, imports, moved }: Resolution): string[] {
  if (/^\.\.?(?:\/|$)/.test(specifier)) {
    // A fork of a moved module has the imports of where its original is now.
    const originals = Object.keys(moved).filter((file) => moved[file] === withoutExtension(from.path))
    return [from.path, ...originals].map((path) => join(fromFolderPath(path), '..', specifier))
  }
  const aliased = Object.keys(aliases)
    .filter((prefix) => specifier === prefix || specifier.startsWith(`${prefix}/`))
    .sort((a, b) => b.length - a.length)
    .map((prefix) => join(aliases[prefix]!, specifier.slice(prefix.length)))
  const known = Object.hasOwn(imports, specifier) ? [imports[specifier]!] : []
  return [...known, ...aliased, `node_modules/${specifier}`, `node_modules/@types/${specifier}`]
}

/** An override sees the other overrides, except that its own path is the original. The release sees itself. */
export function createResolver(fileNames: string[], resolution: Resolution) {
  const byPath = new Map<string, string>()
  for (const name of fileNames) {
    const location = locate(name)
    if (location) byPath.set(`${location.area}/${withoutExtension(location.path)}`, name)
  }
  for (const [file, path] of Object.entries(resolution.moved)) {
    const [original, override] = [byPath.get(`release/${file}`), byPath.get(`overrides/${path}`)]
    if (original) byPath.set(`release/${path}`, original)
    if (override) byPath.set(`overrides/${file}`, override)
  }

  return (specifier: string, importer: string): string | undefined => {
    const from = locate(importer)
    if (!from) return undefined
    const areas = from.area === 'overrides' ? ['overrides', 'release'] : ['release']
    return pathsFor(specifier, from, resolution)
      .map(withoutExtension)
      .flatMap((path) => areas.map((area) => `${area}/${path}`))
      .flatMap((path) => [path, `${path}.json`, `${path}/index`])
      .map((path) => byPath.get(path))
      .find((name) => name !== undefined && name !== importer)
  }
}
