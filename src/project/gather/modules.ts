/** Finds and reads modules for one folder: the folder's own first, and then through the bundler. */
import { readFileSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { createAsyncExportResolver, type AsyncExportResolver } from '../../analysis/export-resolver.js'
import { mediaTypeOf } from '../../common/asset-types.js'
import { remember } from '../../common/remember.js'
import { decodeSource } from '../../common/source-text.js'
import { isRelative } from '../../compiler/paths.js'
import { isBinaryFile } from '../../compiler/read/binary-files.js'
import { SCRIPT_EXTENSION } from '../../ids/logical-path.js'
import { isInstalled, type Checkout } from '../checkout/checkout.js'
import type { Import, Output, ResolvedModule, Tools } from '../drivers/driver.js'
import type { Guard } from '../guards/guard.js'
import { parseOrNothing, type ParsedModule } from './statements.js'

const ENDINGS = ['', '.tsx', '.ts', '.jsx', '.js', '.mjs', '.mts', '.cjs', '.json']
const MOST_CACHED = 5000

/** Outlives one folder. An entry is good while its `stamp` is. */
export type ModuleCache = Map<string, { stamp: string; output: Output; parsed?: ParsedModule }>

export interface LaidFolder {
  /** Each file's path in the folder, by its place in the checkout. */
  files: ReadonlyMap<string, string>
  /** Changes with anything that a plugin could read for the file at this place. */
  stampOf(place: string): string
}

export class Modules {
  readonly exports: AsyncExportResolver
  readonly #tools: Tools
  readonly #checkout: Checkout
  readonly #folder: LaidFolder
  readonly #cache: ModuleCache
  readonly #known = new Map<string, ResolvedModule>()
  readonly #resolved = new Map<string, Promise<ResolvedModule | undefined>>()
  readonly #outputs = new Map<string, Promise<Output | undefined>>()
  readonly #parsed = new Map<string, Promise<ParsedModule | undefined>>()
  readonly #guard: Guard | undefined

  constructor(
    tools: Tools,
    checkout: Checkout,
    folder: LaidFolder,
    cache: ModuleCache,
    guard: Guard | undefined,
  ) {
    this.#tools = tools
    this.#checkout = checkout
    this.#folder = folder
    this.#cache = cache
    this.#guard = guard
    this.exports = createAsyncExportResolver({
      trustsFileNames: true,
      resolve: async (specifier, importer) =>
        (await this.resolve({ specifier, importer, kind: 'import' }))?.id,
      recordOf: async (id) => {
        const parsed = await this.parse(this.#known.get(id)!)
        return parsed?.isEsm ? parsed.record : undefined
      },
    })
  }

  withId(id: string): ResolvedModule {
    return this.#known.get(id)!
  }

  /** A file as if `importer` had named it by its path. */
  atFile(file: string, importer: string): ResolvedModule {
    return this.#remember({ id: file, file, query: '', from: { specifier: file, importer, kind: 'import' } })
  }

  #remember(module: ResolvedModule): ResolvedModule {
    if (!this.#known.has(module.id)) this.#known.set(module.id, module)
    return module
  }

  /** The folder's file at one of these paths, whatever script extension either has. */
  #laidAt(paths: string[]): string | undefined {
    return paths
      .flatMap((path) => [path, path.replace(SCRIPT_EXTENSION, ''), join(path, 'index')])
      .flatMap((stem) => ENDINGS.map((ending) => stem + ending))
      .find((place) => this.#folder.files.has(place))
  }

  /** A native resolver does not see the files that only the folder has. */
  #inFolder(from: Import): ResolvedModule | undefined {
    const [, path = '', query = ''] = /^([^?]*)(.*)$/s.exec(from.specifier)!
    const importer = this.#known.get(from.importer)?.file
    const aliased = this.#checkout.aliased(path)
    const logical = path.includes('/') ? [resolve(this.#checkout.context, path)] : []
    const file = this.#laidAt(
      isRelative(path) && importer ? [resolve(dirname(importer), path)] : [...aliased, ...logical],
    )
    return file === undefined
      ? undefined
      : { id: file + query, file, query, from: { ...from, specifier: file + query } }
  }

  resolve(from: Import): Promise<ResolvedModule | undefined> {
    return remember(this.#resolved, JSON.stringify(from), async () => {
      const found = this.#inFolder(from) ?? (await this.#tools.resolve(from))
      // The fork of `card.js` can be `card.tsx`.
      const fork =
        found?.id === found?.file && found && SCRIPT_EXTENSION.test(found.id) && this.#laidAt([found.id])
      return fork ? this.atFile(fork, from.importer) : found && this.#remember(found)
    })
  }

  /** Only a plain script is sure to depend on no state that a plugin keeps between builds. */
  #stampOf({ id, file }: ResolvedModule): string | undefined {
    if (id !== file || !SCRIPT_EXTENSION.test(id)) return undefined
    if (this.#folder.files.has(id)) return this.#folder.stampOf(id)
    const stats = statSync(id, { throwIfNoEntry: false })
    return stats && `${stats.mtimeMs} ${stats.size}`
  }

  async #read(module: ResolvedModule): Promise<Output | undefined> {
    const { id, file = '', query } = module
    const isPlain = id === file
    const isForLoaders = this.#tools.loadsImages && mediaTypeOf(file)?.startsWith('image/')
    if (isBinaryFile(file) && !isForLoaders && /^(?:\?(?:url|inline|no-inline))?$/.test(query))
      return { kind: 'asset', bytes: readFileSync(file) }
    if (isPlain && file.endsWith('.json')) return { kind: 'json', code: decodeSource(readFileSync(file)) }
    // A package's JavaScript is ready as it is published, and most toolchains leave it alone.
    if (isPlain && isInstalled(file) && /\.[cm]?js$/.test(file) && !this.#folder.files.has(file))
      return { kind: 'script', code: decodeSource(readFileSync(file)) }
    return this.#tools.load(module)
  }

  load(module: ResolvedModule): Promise<Output | undefined> {
    return remember(this.#outputs, module.id, async () => {
      if (module.file) this.#guard?.checkFile(module.file, module.from.specifier)
      const stamp = this.#stampOf(module)
      const cached = this.#cache.get(module.id)
      if (cached && cached.stamp === stamp) return cached.output
      const output = await this.#read(module)
      if (this.#cache.size >= MOST_CACHED) this.#cache.clear()
      if (output && stamp) this.#cache.set(module.id, { stamp, output })
      return output
    })
  }

  /** For a script whose imports are parts that a plugin made as it read the script. */
  forget({ id }: ResolvedModule): void {
    this.#cache.delete(id)
  }

  /** Nothing for anything but a script that parses. */
  parse(module: ResolvedModule): Promise<ParsedModule | undefined> {
    return remember(this.#parsed, module.id, async () => {
      const output = await this.load(module)
      if (output?.kind !== 'script') return undefined
      const cached = this.#cache.get(module.id)
      return cached?.output === output
        ? (cached.parsed ??= parseOrNothing(output.code))
        : parseOrNothing(output.code)
    })
  }
}
