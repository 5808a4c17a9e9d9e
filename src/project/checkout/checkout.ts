/** Between a release's logical paths and the files of a checkout. */
import { existsSync, readdirSync, realpathSync } from 'node:fs'
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path'
import { isInside } from '../../common/is-inside.js'
import { remember } from '../../common/remember.js'
import { toAppPath } from '../../compiler/paths.js'
import { own, type AppModule, type Release } from '../../compiler/release.js'
import { digest } from '../../ids/hash.js'
import { createLocator, type Locator } from '../../ids/locate.js'
import { SCRIPT_EXTENSION, toLogicalPath } from '../../ids/logical-path.js'
import { createPackageFinder, type Package } from '../../ids/packages.js'
import type { BundledFile } from '../../manifest/format.js'
import type { ResolvedModule } from '../drivers/driver.js'

const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/@]+/

export const isInstalled = (file: string): boolean => file.includes(`${sep}node_modules${sep}`)

function* ancestors(folder: string): Generator<string> {
  for (let next = folder; next !== dirname(next); next = dirname(next)) yield next
}

const subfolders = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.'))
    .map((entry) => join(folder, entry.name))

export class Checkout {
  /** The root of logical paths. */
  readonly context: string
  readonly release: Release
  readonly packages = createPackageFinder()
  readonly #locator: Locator
  readonly #packageRoots = new Map<string, string | null>()
  #sourceFolders: string[] | undefined

  constructor(context: string, release: Release) {
    this.context = context
    this.release = release
    this.#locator = createLocator(context)
  }

  /** A file's name in the manifest: from the context, or as `package/subpath`. */
  nameOf(file: string): string {
    return this.#locator.locate(file).file
  }

  /** What tells a part or a variant from its file. Inline loaders hold this machine's paths, and are long. */
  variantOf({ id, file, query }: ResolvedModule): string {
    const loaders = id === file + query ? '' : `?${digest(this.#locator.scrub(id)).slice(0, 8)}`
    return this.#locator.scrub(query) + loaders
  }

  /** A name for any module that is the same on every machine. */
  labelOf(module: ResolvedModule): string {
    const { id, file } = module
    if (!file) return this.#locator.scrub(id.replaceAll('\0', ''))
    // Two versions of a package can both be copied.
    const { file: name, owner } = this.#locator.locate(file)
    const path =
      owner && isInstalled(file) ? `${owner.name}@${owner.version}${name.slice(owner.name.length)}` : name
    return path + this.variantOf(module)
  }

  /** A script of the app's, to stand as the importer of the folder's files. */
  anyScript(): string {
    const files = this.release.exposed
      .flatMap(({ file }) => (file ? this.fileNamed(file) : []))
      .filter((file) => existsSync(file))
    return files.find((file) => SCRIPT_EXTENSION.test(file)) ?? files[0] ?? join(this.context, 'package.json')
  }

  /** The roots of the linked packages that the release has modules from. */
  workspaces(): string[] {
    return this.#sources().flatMap((folder) => this.ownerOf(folder)?.root ?? dirname(folder))
  }

  #sources(): string[] {
    return (this.#sourceFolders ??= this.#findSourceFolders())
  }

  /** The package that holds a file, unless that is the app. */
  ownerOf(file: string): Package | undefined {
    return this.#locator.locate(file).owner
  }

  /** The reverse of `nameOf`, for a file that may not exist. */
  fileNamed(name: string): string {
    const inContext = resolve(this.context, name)
    const packageName = PACKAGE_NAME.exec(name)?.[0]
    if (!packageName || !name.includes('/') || existsSync(inContext)) return inContext
    const root =
      own(this.release.manifest.bundled?.packages, packageName) !== undefined ||
      !existsSync(dirname(inContext))
        ? this.#packageRoot(packageName)
        : null
    return root ? join(root, name.slice(packageName.length)) : inContext
  }

  /** The paths that the release's aliases can make of a specifier. */
  aliased(specifier: string): string[] {
    return Object.entries(this.release.manifest.aliases)
      .filter(([prefix]) => specifier === prefix || specifier.startsWith(`${prefix}/`))
      .map(([prefix, base]) => this.fileNamed(base + specifier.slice(prefix.length)))
  }

  /** The versions of a package that the release's other packages would import. */
  nestedVersions(name: string): string[] {
    return Object.keys(this.release.manifest.bundled?.packages ?? {})
      .flatMap((importer) => this.#packageRoot(importer) ?? [])
      .flatMap((root) => {
        const places = [...ancestors(root)].map((folder) => join(folder, 'node_modules', name))
        const found = places.find((place) => existsSync(place))
        return (found && this.packages.at(found)?.version) || []
      })
  }

  #packageRoot(name: string): string | null {
    return remember(this.#packageRoots, name, () => {
      const folders = [...ancestors(this.context)]
      const installed = folders
        .flatMap((folder) => [
          join(folder, 'node_modules', name),
          join(folder, 'node_modules/.pnpm/node_modules', name),
        ])
        .find((root) => existsSync(root))
      if (installed) return realpathSync(installed)
      // A workspace that is reached by an alias or a relative path is not linked anywhere.
      const workspace = folders.slice(1, 3).findLast((folder) => existsSync(join(folder, 'package.json')))
      const members = workspace
        ? subfolders(workspace).flatMap((folder) => [folder, ...subfolders(folder)])
        : []
      return members.find((root) => this.packages.at(root)?.name === name) ?? null
    })
  }

  /** Where a folder's file is laid. Scope IDs, class names and rules all depend on it, so a fork takes its original's place. */
  placeOf(file: string): string {
    const path = toAppPath(file)
    const original = this.release.find(path)?.file
    if (!original) return this.fileNamed(path)
    const place = this.fileNamed(original)
    if (!SCRIPT_EXTENSION.test(file)) return place
    return place.replace(SCRIPT_EXTENSION, '') + extname(file)
  }

  /** The module of the release that the bundler would have made of this. */
  moduleOf({ id, file, query }: ResolvedModule): AppModule | undefined {
    if (!file) return this.release.modules.get(toLogicalPath(this.#locator.scrub(id.replace('\0', ''))))
    const { file: name, owner } = this.#locator.locate(file)
    const suffix = this.#locator.scrub(query)
    const find = (path: string): AppModule | undefined =>
      suffix ? this.release.modules.get(toLogicalPath(path) + suffix) : this.release.find(path)
    const versioned = owner && find(`${owner.name}@${owner.version}${name.slice(owner.name.length)}`)
    const module = versioned ?? find(name)
    // `card.js` and `card/index.js` have one logical path.
    return module?.file && !versioned && basename(module.file) !== basename(name) ? undefined : module
  }

  /** What the bundle holds of a file: nothing if it lacks it, and `unknown` for a virtual module or an old manifest. */
  bundled(file: string | undefined): BundledFile | 'unknown' | undefined {
    const { bundled } = this.release.manifest
    return bundled && file && existsSync(file) ? own(bundled.files, this.nameOf(file)) : 'unknown'
  }

  /** The app's own files that the bundle holds. */
  ownFiles(): string[] {
    const { bundled } = this.release.manifest
    return Object.entries(bundled?.files ?? {}).flatMap(([name, { installed }]) =>
      installed ? [] : this.fileNamed(name),
    )
  }

  /** Whether a file is in an installed package, or in a folder that the release has modules from. */
  isSource(file: string): boolean {
    const base = isInstalled(file)
      ? file.slice(0, file.lastIndexOf(`${sep}node_modules${sep}`))
      : this.#sources().find((folder) => isInside(folder, file))
    if (
      base === undefined ||
      relative(base, file)
        .split(sep)
        .some((name) => name.startsWith('.'))
    )
      return false
    // Only the packages that the app could import.
    return (
      !isInstalled(file) ||
      isInside(file.slice(0, file.indexOf(`${sep}node_modules${sep}`)), this.context) ||
      this.#isWorkspace(base)
    )
  }

  #isWorkspace(folder: string): boolean {
    return this.#sources().some((source) => isInside(folder, source))
  }

  /** For each file, its top folder in its package, such as `src`. A file at the very top stands alone, beside the configs. */
  #findSourceFolders(): string[] {
    const importable = this.release.importable.flatMap(({ file }) => (file ? this.fileNamed(file) : []))
    const files = [...importable, ...this.ownFiles()].filter((file) => !isInstalled(file) && existsSync(file))
    const tops = files.map((file) => {
      const root =
        this.ownerOf(file)?.root ?? (isInside(this.context, file) ? this.context : dirname(dirname(file)))
      return join(root, relative(root, file).split(sep)[0]!)
    })
    return [...new Set(tops)]
  }
}
