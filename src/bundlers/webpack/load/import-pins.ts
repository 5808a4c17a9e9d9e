/** Works out the pins that keep an exposed module's imports importable by name. */
import { readFileSync } from 'node:fs'
import { dirname, isAbsolute, join, relative, sep } from 'node:path'
import type { LoaderContext } from 'webpack'
import { groupBy } from '../../../common/group-by.js'
import type { ImportFact } from '../../../analysis/module-facts.js'
import { createPackageFinder } from '../../../ids/packages.js'
import { picomatch } from '../../../options/patterns.js'
import type { Selection } from '../../../options/selection.js'
import { Barrels, type Resolve } from './barrels.js'
import type { WebpackLike } from '../bundler.js'
import type { FollowedName } from './loader-protocol.js'
import { pin } from './pins.js'
import { findRedirects } from './redirects.js'
import { remember } from '../../../common/remember.js'

type Context = LoaderContext<unknown>

export interface ImportPins {
  pins: string[]
  followed: FollowedName[]
  /** The requests that were added for `shared`. */
  shared: string[]
}

const PACKAGES = `${sep}node_modules${sep}`

/** Asking for `__esModule` makes the bundler mark an ES module as one. */
const marked = (names: string[]): string[] => [...names, '__esModule']

/** For one compilation. */
export class ImportPinner {
  readonly #resolved = new Map<string, Promise<string | undefined>>()
  readonly #skipped = new Map<string, boolean>()
  readonly #packages = createPackageFinder()
  readonly #selection: Selection
  readonly #context: string
  readonly #barrels: Barrels
  readonly #isRedirected: (request: string) => boolean
  readonly #resolveUnwatched: ReturnType<NonNullable<WebpackLike['resolveUnwatched']>> | undefined

  constructor(loader: Context, bundler: WebpackLike, selection: Selection, context: string) {
    this.#selection = selection
    this.#context = context
    this.#barrels = new Barrels((file) => selection.expose.matches(file) || selection.shared.matches(file))
    this.#isRedirected = findRedirects(loader._compiler!)
    this.#resolveUnwatched = bundler.resolveUnwatched?.(loader._compilation!)
  }

  #resolver(loader: Context): Resolve {
    let watched: ReturnType<Context['getResolve']> | undefined
    const resolve = async (folder: string, request: string): Promise<string | false | undefined | void> => {
      // Where a request leads inside a package changes only with an install.
      if (this.#resolveUnwatched && (!request.startsWith('.') || (folder + sep).includes(PACKAGES))) {
        const file = this.#resolveUnwatched(folder, request)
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
      const root = this.#packages.nearest(dirname(file))?.root
      if (!root || !loader._compiler!.options.optimization.sideEffects) return false
      const flag = /"sideEffects"\s*:\s*(false|\[[^\]]*\])/.exec(
        readFileSync(join(root, 'package.json'), 'latin1'),
      )?.[1]
      const globs = [...(flag ?? '').matchAll(/"(?:\.\/)?([^"]+)"/g)].map(([, glob]) => `**/${glob}`)
      return (
        !!flag && !globs.some((glob) => picomatch().isMatch(relative(root, file).replaceAll(sep, '/'), glob))
      )
    })
  }

  async #sharedRequests(loader: Context, resolve: Resolve): Promise<string[]> {
    const file = loader.resourcePath
    // A module of a package need not be able to see the app's dependencies.
    const inApp = file.startsWith(this.#context + sep) && !file.includes(PACKAGES, this.#context.length)
    const requests = await Promise.all(
      this.#selection.sharedImports.map(async (request) => {
        if (isAbsolute(request)) return loader.utils.contextify(loader.context, request)
        return inApp || (await resolve(file, request)) ? request : []
      }),
    )
    return requests.flat()
  }

  async #pinImport(
    loader: Context,
    resolve: Resolve,
    { request, names, attributes }: ImportFact,
  ): Promise<Omit<ImportPins, 'shared'>> {
    const canFollow = names?.length && !attributes && !/[!?]/.test(request) && !this.#isRedirected(request)
    const barrel = canFollow && (await resolve(loader.resourcePath, request))
    if (!barrel) return { pins: [pin(request, names && marked(names), attributes)], followed: [] }

    const followed: FollowedName[] = []
    const direct: string[] = []
    for (const name of names) {
      const { trail, name: nameThere } = await this.#barrels.follow([barrel], name, resolve)
      if (trail.length < 2) {
        direct.push(name)
        continue
      }
      for (const file of trail) loader.addDependency(file)
      const source = loader.utils.contextify(loader.context, trail.at(-1)!)
      followed.push({ request, name, source, nameThere, barrel, lastBarrel: trail.at(-2)! })
    }
    const pins = [...groupBy(followed, ({ source }) => source)].map(([source, group]) =>
      pin(
        source,
        group.map(({ nameThere }) => nameThere),
      ),
    )
    // A barrel that stays would otherwise be concatenated into the exposed module, and run again with it.
    if (direct.length > 0 || !this.#isSkipped(loader, barrel)) pins.push(pin(request, marked(direct)))
    return { pins, followed }
  }

  async pin(loader: Context, imports: ImportFact[]): Promise<ImportPins> {
    const resolve = this.#resolver(loader)
    const shared = await this.#sharedRequests(loader, resolve)
    const statics = imports.filter(({ kind }) => kind === 'static')
    // A script compiled for production must also run on a development build.
    for (const { request } of statics) {
      if (request.endsWith('/jsx-dev-runtime')) shared.push(request.replace('-dev-runtime', '-runtime'))
    }
    const own = await Promise.all(
      statics
        .filter(({ request }) => !shared.includes(request))
        .map((fact) => this.#pinImport(loader, resolve, fact)),
    )
    return {
      pins: [...own.flatMap(({ pins }) => pins), ...shared.map((request) => pin(request))],
      followed: own.flatMap(({ followed }) => followed),
      shared,
    }
  }
}
