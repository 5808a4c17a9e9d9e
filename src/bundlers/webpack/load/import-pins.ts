/** Works out the pins that keep an exposed module's imports importable by name. */
import { dirname, isAbsolute, relative, sep } from 'node:path'
import type { LoaderContext } from 'webpack'
import { groupBy } from '../../../common/group-by.js'
import type { Dependency } from '../../../analysis/dependencies.js'
import { withNamespaces, type NamespaceMember } from '../../../analysis/namespace-members.js'
import type { Readings } from '../../../analysis/readings.js'
import { createPackageFinder } from '../../../ids/packages.js'
import { picomatch } from '../../../options/patterns.js'
import type { Selection } from '../../../options/selection.js'
import { Barrels, type Resolve, type Step } from './barrels.js'
import type { WebpackLike } from '../bundler.js'
import type { FollowedName } from './loader-protocol.js'
import { lazyPin, pin } from './pins.js'
import { findRedirects } from './redirects.js'
import { remember } from '../../../common/remember.js'

type Context = LoaderContext<unknown>

export interface ImportPins {
  pins: string[]
  followed: FollowedName[]
  /** The requests that were added for `shared`. */
  shared: string[]
  /** The module's own, with what following them has shown. */
  dependencies: Dependency[]
}

const PACKAGES = `${sep}node_modules${sep}`

/** Asking for `__esModule` makes the bundler mark an ES module as one. */
const marked = (names: string[]): string[] => [...names, '__esModule']

/** An absolute request would show in the output. */
const asWritten = (loader: Context, request: string): string =>
  isAbsolute(request) ? loader.utils.contextify(loader.context, request) : request

/** For one compilation. */
export class ImportPinner {
  readonly #resolved = new Map<string, Promise<string | undefined>>()
  readonly #skipped = new Map<string, boolean>()
  readonly #packages = createPackageFinder()
  readonly #selection: Selection
  readonly #context: string
  readonly #barrels: Barrels
  readonly #isRedirected: (request: string) => boolean
  readonly #resolveUnwatched: ReturnType<WebpackLike['resolveUnwatched']>

  constructor(
    loader: Context,
    bundler: WebpackLike,
    selection: Selection,
    context: string,
    readings: Readings,
  ) {
    this.#selection = selection
    this.#context = context
    this.#barrels = new Barrels(
      (file) => selection.expose.matches(file) || selection.shared.matches(file),
      async (file, request) => (await this.#resolveUnwatched(dirname(file), request)) || undefined,
      readings,
    )
    this.#isRedirected = findRedirects(loader._compiler!)
    this.#resolveUnwatched = bundler.resolveUnwatched(loader._compilation!)
  }

  #resolver(loader: Context): Resolve {
    let watched: ReturnType<Context['getResolve']> | undefined
    const resolve = async (folder: string, request: string): Promise<string | false | undefined | void> => {
      // Where a request leads inside a package changes only with an install.
      if (!request.startsWith('.') || (folder + sep).includes(PACKAGES)) {
        const file = await this.#resolveUnwatched(folder, request)
        if (file && file.includes(PACKAGES) && !file.includes('#')) return file
      }
      return (watched ??= loader.getResolve({ dependencyType: 'esm' }))(folder, request)
    }
    return (file, request) =>
      remember(
        this.#resolved,
        `${dirname(file)}\0${request}`,
        async () => (await resolve(dirname(file), request).catch(() => undefined)) || undefined,
      )
  }

  /** Whether the bundler will leave a barrel out, as its package says that it has no side effects. */
  #isSkipped(loader: Context, file: string): boolean {
    return remember(this.#skipped, file, () => {
      const scope = this.#packages.scopeOf(dirname(file))
      if (!scope || !loader._compiler!.options.optimization.sideEffects) return false
      const { sideEffects } = scope.json
      if (!Array.isArray(sideEffects)) return sideEffects === false
      const path = relative(scope.root, file).replaceAll(sep, '/')
      return !sideEffects.some((glob) => picomatch().isMatch(path, `**/${String(glob).replace(/^\.\//, '')}`))
    })
  }

  async #sharedRequests(loader: Context, resolve: Resolve): Promise<string[]> {
    const file = loader.resourcePath
    // A module of a package need not be able to see the app's dependencies.
    const inApp = file.startsWith(this.#context + sep) && !file.includes(PACKAGES, this.#context.length)
    const requests = await Promise.all(
      this.#selection.sharedImports.map(async (request) => {
        if (isAbsolute(request)) return asWritten(loader, request)
        return inApp || (await resolve(file, request)) ? request : []
      }),
    )
    return requests.flat()
  }

  /** The way to a member of a trimmed namespace. Its barrels give the namespace, so they have no name for it. */
  async #wayToMember({ path, holder, barrels }: NamespaceMember): Promise<Step[]> {
    const name = path.at(-1)!
    const rest = await this.#barrels.follow(holder, name)
    return [
      ...barrels.map((module) => ({ module, name: '' })),
      ...(rest.length > 0 ? rest : [{ module: holder, name }]),
    ]
  }

  async #pinImport(
    loader: Context,
    resolve: Resolve,
    written: Dependency,
  ): Promise<Pick<ImportPins, 'pins' | 'followed'> & { dependency: Dependency }> {
    const { request, names, attributes } = written
    const canFollow = names?.length && !attributes && !/[!?]/.test(request) && !this.#isRedirected(request)
    const barrel = canFollow && (await resolve(loader.resourcePath, request))
    if (!barrel)
      return { pins: [pin(request, names && marked(names), attributes)], followed: [], dependency: written }

    const namespaces = await this.#barrels.namespacesOf(barrel, written)
    const dependency = withNamespaces(written, namespaces, this.#selection.trim)
    const members = new Map(
      namespaces.flatMap(({ found }) => found.map((member) => [member.path.join('.'), member])),
    )
    const followed: FollowedName[] = []
    const direct: string[] = []
    for (const name of dependency.names!) {
      const member = members.get(name)
      const way = await (member ? this.#wayToMember(member) : this.#barrels.follow(barrel, name))
      if (way.length === 0) {
        direct.push(name)
        continue
      }
      for (const { module } of way) loader.addDependency(module)
      const [lastBarrel, end] = way.slice(-2) as [Step, Step]
      const source = loader.utils.contextify(loader.context, end.module)
      followed.push({ request, name, source, nameThere: end.name, barrel, lastBarrel: lastBarrel.module })
    }
    const pins = [...groupBy(followed, ({ source }) => source)].map(([source, group]) =>
      pin(
        source,
        group.map(({ nameThere }) => nameThere),
      ),
    )
    // A barrel that stays would otherwise be concatenated into the exposed module, and run again with it.
    if (direct.length > 0 || !this.#isSkipped(loader, barrel)) pins.push(pin(request, marked(direct)))
    return { pins, followed, dependency }
  }

  async pin(loader: Context, imports: Dependency[]): Promise<ImportPins> {
    const resolve = this.#resolver(loader)
    const shared = await this.#sharedRequests(loader, resolve)
    const statics = imports.filter(({ kind }) => kind === 'static')
    // A script compiled for production must also run on a development build.
    for (const { request } of statics) {
      if (request.endsWith('/jsx-dev-runtime')) shared.push(request.replace('-dev-runtime', '-runtime'))
    }
    const lazy = this.#selection.lazyImports.map((request) => asWritten(loader, request))
    // Each layer, such as a router of Next.js, has its own copy of a module, and must not get another's.
    const chunkName = ['overrides-shared', loader._module!.layer?.replace(/\W/g, '-')]
      .filter(Boolean)
      .join('-')
    const pinShared = (request: string): string =>
      lazy.includes(request) ? lazyPin(request, `${chunkName}-${lazy.indexOf(request)}`) : pin(request)
    const isPinnedWhole = (request: string): boolean => shared.includes(request) && !lazy.includes(request)
    const own = await Promise.all(
      imports.map((dependency) =>
        dependency.kind === 'static' && !isPinnedWhole(dependency.request)
          ? this.#pinImport(loader, resolve, dependency)
          : { pins: [], followed: [], dependency },
      ),
    )
    return {
      pins: [...own.flatMap(({ pins }) => pins), ...shared.map(pinShared)],
      followed: own.flatMap(({ followed }) => followed),
      shared,
      dependencies: own.map(({ dependency }) => dependency),
    }
  }
}
