/** Turns pattern options into RegExps on absolute paths, which bundlers can test without calling JavaScript. */
import { existsSync } from 'node:fs'
import nodePath, { type PlatformPath } from 'node:path'
import type Picomatch from 'picomatch'
import { escapeRegExp } from '../ids/locate.js'
import { onFirstUse } from '../common/on-first-use.js'
import type { Patterns } from './options.js'

export interface Pattern {
  /** As the user wrote it. */
  text: string
  regexp: RegExp
}

export interface Matcher {
  include: Pattern[]
  exclude: RegExp[]
  matches(file: string): boolean
}

export const picomatch = onFirstUse<typeof Picomatch>('picomatch')

const SEPARATOR = String.raw`[\\/]`
/** Lets a logical path, or a folder, stand for its files. */
const IMPLIED_END = String.raw`(?:\.[cm]?[jt]sx?|[\\/].+)?`

const literal = (text: string): string => text.split(/[\\/]/).map(escapeRegExp).join(SEPARATOR)

function globToRegExp(glob: string, context: string, path: PlatformPath): RegExp {
  const { base, glob: rest } = picomatch().scan(path.isAbsolute(glob) ? glob.replaceAll('\\', '/') : glob, {
    unescape: true,
  })
  const fromPackages = /^(?:.*\/)?node_modules(?:\/(.*))?$/.exec(base)
  // A package's files match wherever the package manager put them, with or without `node_modules/` in the glob.
  const inPackage = (name: string): string => `${SEPARATOR}node_modules${name && SEPARATOR}${literal(name)}`
  const folder = path.resolve(context, base)
  const starts = fromPackages ? [inPackage(fromPackages[1] ?? '')] : [`^${literal(folder)}`]
  if (!fromPackages && /^[@\w]/.test(base) && !path.isAbsolute(base) && !existsSync(folder))
    starts.push(inPackage(base))

  // A wildcard does not reach into packages unless the glob names them.
  const guard = glob.includes('node_modules') ? '' : String.raw`(?!.*[\\/]node_modules[\\/])`
  // The `x` stands for the start, and is taken out again.
  const wildcards = (): string =>
    picomatch()
      .makeRe(`x/${rest}`, { dot: true, windows: true })
      .source.replace(/^\^(.*?)x/, '$1')
  const tail = rest ? guard + wildcards() : `${IMPLIED_END}$`
  const source = `(?:${starts.join('|')})${tail}`
  // macOS may hand out file names decomposed.
  return new RegExp([...new Set([source.normalize('NFC'), source.normalize('NFD')])].join('|'))
}

export const listOf = (patterns: Patterns | undefined): (string | RegExp)[] => [patterns ?? []].flat()

export function createMatcher(
  patterns: Patterns | undefined,
  context: string,
  path: PlatformPath = nodePath,
): Matcher {
  const include: Pattern[] = []
  const exclude: RegExp[] = []
  for (const pattern of listOf(patterns)) {
    if (typeof pattern !== 'string') {
      // A RegExp written with `/` must match on Windows too, and `g` or `y` would make it keep state.
      const source =
        path.sep === '/'
          ? pattern.source
          : pattern.source.replace(/\[(?:\\.|[^\]])*\]|\\./g, (token) =>
              token === '\\/' ? SEPARATOR : token.replace(/(?<=^\[.*)\\?\//, '\\\\/'),
            )
      include.push({ text: String(pattern), regexp: new RegExp(source, pattern.flags.replace(/[gy]/g, '')) })
    } else if (/^!(?!\()/.test(pattern)) {
      const glob = pattern.slice(1)
      exclude.push(globToRegExp(glob, context, path))
      if (glob.startsWith('**/')) exclude.push(globToRegExp(`node_modules/${glob}`, context, path))
    } else {
      include.push({ text: pattern, regexp: globToRegExp(pattern, context, path) })
    }
  }
  const matches = (file: string): boolean =>
    include.some(({ regexp }) => regexp.test(file)) && !exclude.some((regexp) => regexp.test(file))
  return { include, exclude, matches }
}

/** Whether an item of `shared` is something to import, rather than a pattern for files already in the build. */
export const isSpecifier = (item: string | RegExp): item is string =>
  typeof item === 'string' && !item.startsWith('!') && !picomatch().scan(item).isGlob
