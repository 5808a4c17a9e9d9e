/** Rewrites a file's imports after the file, or what it imports, has moved. */
import { SCRIPT_EXTENSION, toLogicalPath } from '../ids/logical-path.js'
import { asRelative, directoryOf, extensionOf, isRelative, join, relative } from '../compiler/paths.js'
import type { AppModule, Release } from '../compiler/release.js'
import { readFile } from './syntax/read.js'
import { STRING, type Node } from './syntax/tree.js'

/** Paths are from the app's root. */
export interface Relocation {
  /** Where the file was, and where it is to be. */
  from: string
  to: string
  before: Release
  after: Release
  /** The new file of each module that moved, by its old logical path. */
  moved: ReadonlyMap<string, string>
  /** The file's original in the new release. A fork that imports as it does has nothing to merge there. */
  original?: AppModule
}

const STYLE_URL =
  /(?<=\burl\(\s*['"]?|@(?:import|use|forward)\s+['"]|\bcomposes:[^;}]*\bfrom\s+['"])[^'"()\s]+/g
const IS_LOCAL = /^(?![a-z][a-z\d+.-]*:|[/#])/i

function isSpecifier({ type, field, parent, position }: Node): boolean {
  if (type !== STRING) return false
  if (field === 'source' || parent!.type === 'TSImportType') return true
  const [first, second] = parent!.children
  if (field !== 'arguments' || parent!.children[position - 1]!.value !== '(') return false
  return (
    first!.type === 'Import' ||
    first!.value === 'require' ||
    (first!.value === 'new' && second!.value === 'URL')
  )
}

/** The extent of each specifier, without its quotes. */
function specifiersIn(file: string, text: string): [number, number][] {
  const inStyles = /\.(?:p?css|s[ac]ss|less|vue)$/.test(file) ? [...text.matchAll(STYLE_URL)] : []
  const inScripts = readFile(file, text)?.nodes.filter(isSpecifier) ?? []
  return [
    ...inStyles.map(({ 0: url, index }): [number, number] => [index, index + url.length]),
    ...inScripts.map(({ from, to }): [number, number] => [from + 1, to - 1]),
  ].sort(([a], [b]) => a - b)
}

const isUnder = (path: string, folder: string): boolean => path === folder || path.startsWith(`${folder}/`)

const longestFirst = (a: string, b: string): number => b.length - a.length

function mendSpecifier(specifier: string, { from, to, before, after, moved, original }: Relocation): string {
  const { aliases } = before.manifest
  const [alias] = Object.keys(aliases)
    .filter((prefix) => isUnder(specifier, prefix))
    .sort(longestFirst)
  if (!isRelative(specifier) && alias === undefined) return specifier
  const path =
    alias === undefined
      ? join(directoryOf(from), specifier)
      : join(aliases[alias]!, specifier.slice(alias.length))
  const file = moved.get(toLogicalPath(path)) ?? moved.get(`${path}.json`)
  if (file === undefined && (alias !== undefined || directoryOf(from) === directoryOf(to))) return specifier

  const logical = toLogicalPath(file ?? path)
  const [ownWay] =
    Object.entries(original?.imports ?? {}).find(
      ([written, target]) => target === logical && original!.source?.includes(written),
    ) ?? []
  if (ownWay !== undefined) return ownWay

  let target = path
  if (file !== undefined && !SCRIPT_EXTENSION.test(specifier)) target = logical
  // TypeScript names a `.ts` file by `.js`, and such a specifier keeps its extension.
  else if (file !== undefined)
    target = before.find(path)?.file === path ? file : file.replace(SCRIPT_EXTENSION, extensionOf(specifier))
  const prefixes =
    alias === undefined
      ? []
      : Object.entries(after.manifest.aliases).filter(([, folder]) => isUnder(target, folder))
  const [prefix, folder] = prefixes.find(([other]) => other === alias) ?? prefixes[0] ?? []
  return prefix === undefined ? relative(directoryOf(to), target) : prefix + target.slice(folder!.length)
}

export function mendImports(text: string, relocation: Relocation): string {
  const { from, to, moved } = relocation
  // Most files name nothing that moved, and need no parse to show it.
  const mayChange = (written: string): boolean =>
    mendSpecifier(written.replace(/[?#].*/, ''), relocation) !== written
  if (
    directoryOf(from) === directoryOf(to) &&
    !(moved.size && text.match(/(?<=['"(])[^'"()\s]+(?=['")])/g)?.some(mayChange))
  )
    return text

  let [mended, taken] = ['', 0]
  for (const [start, end] of specifiersIn(from, text)) {
    const path = text.slice(start, end).replace(/[?#].*/, '')
    // In a stylesheet, `logo.svg` is relative too.
    const isBareUrl =
      /\burl\(\s*['"]?$/.test(text.slice(Math.max(0, start - 16), start)) &&
      IS_LOCAL.test(path) &&
      !/^[@~]/.test(path)
    const specifier = isBareUrl ? asRelative(path) : path
    const next = mendSpecifier(specifier, relocation)
    if (next === specifier) continue
    mended += text.slice(taken, start) + next
    taken = start + path.length
  }
  return mended + text.slice(taken)
}
