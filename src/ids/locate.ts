/** From where a file is on this machine to a name that is the same on every machine. */
import { realpathSync } from 'node:fs'
import nodePath, { type PlatformPath } from 'node:path'
import { createPackageFinder, type Package, type PackageFinder } from './packages.js'

export interface Location {
  /** From the context, or `name/subpath`. */
  file: string
  /** The package that holds it, unless that is the app. */
  owner?: Package
}

export interface Locator {
  locate(file: string): Location
  /** Rewrites the absolute paths inside any text, such as a loader's options. */
  scrub(text: string): string
  /** Whether a text holds the context's absolute path. */
  holdsContext(text: string): boolean
  /** Whether the app depends on this very copy of a package. */
  isDirectDependency(owner: Package): boolean
}

const INSTALLED = /^(.*\/node_modules\/)((?:@[^/]+\/)?[^/.][^/]*)(?=\/|$)/
/** Yarn's Plug'n'Play: `<base>/__virtual__/<hash>/<n>/<path>` stands for `<path>`, n folders above `<base>`. */
const YARN_VIRTUAL = /^(.*)[\\/]__virtual__[\\/][^\\/]+[\\/](\d+)[\\/](.*)$/

export const escapeRegExp = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')

export function createLocator(
  context: string,
  path: PlatformPath = nodePath,
  packages: PackageFinder = createPackageFinder(path),
): Locator {
  const slashes = (text: string): string => (path.sep === '/' ? text : text.replaceAll('\\', '/'))
  const app = packages.nearest(context)
  const folders = new Map<string, Location>()

  function ownerOf(folder: string, fromContext: string): Package | undefined {
    const inside = !/^\.\.(?:\/|$)/.test(fromContext) && !path.isAbsolute(fromContext)
    const installed = INSTALLED.exec(slashes(folder))
    if (installed && (!inside || /(?:^|\/)node_modules\//.test(fromContext))) {
      const root = path.normalize(installed[0])
      // An aliased package's folder has the alias under npm and the real name under pnpm.
      return packages.at(root) ?? { root, name: installed[2]!, version: '', dependencies: [] }
    }
    const owner = packages.nearest(folder)
    if (!owner || owner === app) return undefined
    // A linked package under the context has the name that it would have if it were copied in.
    return !inside || app?.dependencies.includes(owner.name) ? owner : undefined
  }

  function locateFolder(folder: string): Location {
    let location = folders.get(folder)
    if (!location) {
      const virtual = YARN_VIRTUAL.exec(folder)
      const real = virtual ? path.join(virtual[1]!, '../'.repeat(Number(virtual[2])), virtual[3]!) : folder
      const fromContext = slashes(path.relative(context.normalize('NFC'), real.normalize('NFC')))
      const owner = ownerOf(real, fromContext)
      const file = owner
        ? nodePath.posix.join(owner.name, slashes(path.relative(owner.root, real)))
        : fromContext
      folders.set(folder, (location = { file: file.normalize('NFC'), owner }))
    }
    return location
  }

  function locate(file: string): Location {
    const { file: folder, owner } = locateFolder(path.dirname(file))
    const name = path.basename(file).normalize('NFC')
    return { file: folder ? `${folder}/${name}` : name, owner }
  }

  // A path starts with the context, which may hold any character, or with the context's top folder, or ends up in a package.
  const spellings = (text: string): string => escapeRegExp(slashes(text)).replaceAll('/', '(?:/|\\\\+)')
  const { root } = path.parse(context)
  const top = root + context.slice(root.length).split(path.sep)[0]
  const rest = '[^|!?"\'&,=]*'
  const absolute = new RegExp(
    `(?<![\\w.@/\\\\-])(?:(?:${spellings(context)}|${spellings(top)})(?![\\w.-])|(?:[A-Za-z]:)?[/\\\\]${rest}[/\\\\]node_modules[/\\\\])${rest}`,
    'g',
  )
  const scrub = (text: string): string =>
    text.replace(absolute, (match) => locateFolder(path.normalize(match)).file || '.')

  function isDirectDependency(owner: Package): boolean {
    if (!app?.dependencies.includes(owner.name)) return false
    for (let folder = app.root; ; folder = path.dirname(folder)) {
      const installed = path.join(folder, 'node_modules', owner.name)
      if (packages.at(installed)) return installed === owner.root || realpathSync(installed) === owner.root
      if (folder === path.dirname(folder)) return false
    }
  }

  const inText = new RegExp(`(?<![\\w.])${spellings(context)}(?![\\w.-])`)

  return { locate, scrub, holdsContext: (text) => inText.test(text), isDirectDependency }
}
