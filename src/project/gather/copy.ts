/** A module that the release does not give to overrides, on its way into the script. */
import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, extname, relative, sep } from 'node:path'
import { ownExportNames, type ModuleRequest } from '../../analysis/module-record.js'
import type { AppModule } from '../../compiler/release.js'
import { isInstalled, type Checkout } from '../checkout/checkout.js'
import type { ResolvedModule } from '../drivers/driver.js'
import { changesImport, findState, type StateHost } from './find-state.js'
import type { Modules } from './modules.js'
import { keep, variableOf, writeKept, type Selection } from './shake.js'
import { mayHaveSideEffects } from './side-effects.js'
import type { ParsedModule } from './statements.js'

/** `all` is for a namespace that is handed on whole. */
export type Names = ReadonlySet<string> | 'all'

/** What one import asks of a copy. */
export interface Demand {
  names: Names
  /** Those of them that must be copied, though the release holds them. */
  unlinked: string[]
}

/** A module of the release, with the exports that it holds. */
export interface Link {
  module: AppModule
  names: ReadonlySet<string>
}

export interface CopyContext {
  checkout: Checkout
  modules: Modules
  /** Each file's path in the folder, by its place in the checkout. */
  laid: ReadonlyMap<string, string>
}

const MAY_IMPORT = /\.(?:[cm]?[jt]sx?|vue|svelte)$/

export class Copy {
  readonly module: ResolvedModule
  /** Where the release has some of its exports. */
  readonly link: Link | undefined
  readonly #wanted = new Set<string>()
  readonly #linked: Set<string>
  #isWhole = false
  readonly #context: CopyContext

  constructor(module: ResolvedModule, link: Link | undefined, context: CopyContext) {
    this.module = module
    this.link = link
    this.#linked = new Set(link?.names)
    this.#context = context
  }

  /** Returns whether that asks for more than before. */
  want({ names, unlinked }: Demand): boolean {
    const extent = (): string => [this.#wanted.size, this.#linked.size, this.#isWhole].join()
    const before = extent()
    if (names === 'all') this.#isWhole = true
    else for (const name of names) this.#wanted.add(name)
    for (const name of unlinked) this.#linked.delete(name)
    return before !== extent()
  }

  #selection(parsed: ParsedModule): Selection {
    const { checkout } = this.#context
    const { file } = this.module
    const exports = this.#isWhole
      ? new Set([...ownExportNames(parsed.record), ...this.#wanted])
      : this.#wanted
    // What the release's copy does as it loads must not be done twice.
    const hasRun = typeof checkout.bundled(file) === 'object'
    const effects = hasRun ? 'none' : file && !mayHaveSideEffects(checkout, file) ? 'statements' : 'calls'
    return { exports: [...exports].sort(), linked: new Set(this.#linked), effects }
  }

  /** The specifier of the `export *` that gives a name. */
  async #starFor({ record }: ParsedModule, name: string): Promise<string | undefined> {
    const { modules } = this.#context
    const binding = await modules.exports.resolveExport(this.module.id, name)
    if (typeof binding !== 'object') return undefined
    const next = binding.through[1]?.module ?? binding.module
    const likely = record.starExports.toSorted(
      (a, b) => Number(b.request.includes(name)) - Number(a.request.includes(name)),
    )
    for (const { request } of likely)
      if (
        (await modules.resolve({ specifier: request, importer: this.module.id, kind: 'import' }))?.id === next
      )
        return request
    return undefined
  }

  /** An import that gives no name is still there for its styles, or for what it does. */
  async #mustRun(
    { record }: ParsedModule,
    { request, statement }: ModuleRequest,
    selection: Selection,
  ): Promise<boolean> {
    const { checkout, modules } = this.#context
    const { id, file } = this.module
    const isBare = ![...record.imports, ...record.indirectExports, ...record.starExports].some(
      (entry) => entry.statement === statement,
    )
    if (isBare) return true
    if (selection.effects !== 'calls' && (selection.effects === 'none' || request.startsWith('.')))
      return false
    // A barrel that the release has a part of was gone through by the app's own build.
    if (this.link) return false
    const target = (await modules.resolve({ specifier: request, importer: id, kind: 'import' }))?.file
    return !!file && !!target && !checkout.bundled(target) && mayHaveSideEffects(checkout, target)
  }

  /** Its text with only what is wanted. */
  async shake(parsed: ParsedModule): Promise<string> {
    const selection = this.#selection(parsed)
    const own = new Set([...ownExportNames(parsed.record), ...selection.linked])
    const starred = new Map<string, string>()
    for (const name of selection.exports) {
      const request = own.has(name) ? undefined : await this.#starFor(parsed, name)
      if (request) starred.set(name, request)
    }
    const { requests } = parsed.record
    const runs = await Promise.all(requests.map((request) => this.#mustRun(parsed, request, selection)))
    const running = new Set(requests.filter((_, at) => runs[at]))
    const passing = {
      starred,
      keepsStars: this.#isWhole,
      mustRun: (request: ModuleRequest) => running.has(request),
    }
    return writeKept(parsed, keep(parsed, selection), selection, passing)
  }

  /** Whether a module of the app's or of the folder changes one of this module's exports. */
  async #isChangedByImporters(name: string): Promise<boolean> {
    const { checkout, modules, laid } = this.#context
    const file = this.module.file!
    const stem = /^index\./.test(basename(file)) ? basename(dirname(file)) : basename(file, extname(file))
    const mention = name === 'default' ? stem : name
    const candidates = [...new Set([...checkout.ownFiles(), ...laid.keys()])].filter(
      (other) =>
        other !== file &&
        MAY_IMPORT.test(other) &&
        existsSync(other) &&
        readFileSync(other, 'utf8').includes(mention),
    )
    const parsed = await Promise.all(
      candidates.map((other) => modules.parse(modules.atFile(other, this.module.id))),
    )
    const isOfInterest = (request: string, imported: string): boolean =>
      imported === name && (name !== 'default' || request.includes(stem))
    return parsed.some((importer) => importer && changesImport(importer, isOfInterest))
  }

  /** A few words on the state that the page would have twice, if there is any. */
  async findState(parsed: ParsedModule): Promise<string | undefined> {
    const { checkout, modules } = this.#context
    const { id, file } = this.module
    const bundled = checkout.bundled(file)
    if (!bundled) return undefined

    const selection = this.#selection(parsed)
    const held = (typeof bundled === 'object' && bundled.exports) || ownExportNames(parsed.record)
    const exports = [...selection.exports, ...held]
    const everything = new Set(parsed.statements)
    const ids = new Map([[parsed, id]])
    const host: StateHost = {
      async follow(importer, specifier, imported) {
        const target = await modules.resolve({ specifier, importer: ids.get(importer)!, kind: 'import' })
        const binding = target && (await modules.exports.resolveExport(target.id, imported))
        if (typeof binding !== 'object' || !binding.name || binding.unlisted) return undefined
        const declaring = (await modules.parse(modules.withId(binding.module)))!
        ids.set(declaring, binding.module)
        return [declaring, binding.name]
      },
    }
    return findState(
      {
        module: parsed,
        copied: parsed.isEsm ? keep(parsed, selection).statements : everything,
        live: parsed.isEsm
          ? keep(parsed, { exports, linked: new Set(), effects: 'calls' }).statements
          : everything,
        exported: new Map(exports.map((name) => [variableOf(parsed, name) ?? '', name])),
        isChangedByImporters:
          file && !isInstalled(file) ? (name) => this.#isChangedByImporters(name) : undefined,
      },
      host,
    )
  }
}

/** What to add to `shared` for a module to be linked, given the modules that lead to it from the folder. */
export function sharedEntryFor(chain: ResolvedModule[], { context, packages }: Checkout): string {
  const dependencies = packages.nearest(context)?.dependencies ?? []
  for (const [at, { file, query, from }] of [...chain.entries()].reverse()) {
    if (file && !query && !isInstalled(file))
      return relative(context, file)
        .replaceAll(sep, '/')
        .replace(/^(?!\.\.\/)/, './')
    const isDependency = dependencies.some((name) => `${from.specifier}/`.startsWith(`${name}/`))
    const importer = chain[at - 1]?.file
    if (isDependency || !importer || !isInstalled(importer)) return from.specifier
  }
  return chain[0]!.from.specifier
}
