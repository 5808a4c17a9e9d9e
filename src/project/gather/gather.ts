/** Goes from a folder's overrides outwards. Each import is linked to the release, or brings a file into the script. */
import { readdirSync } from 'node:fs'
import { dirname, resolve, sep } from 'node:path'
import { remember } from '../../common/remember.js'
import { diagnosticOf, errorAt, START, type Position } from '../../compiler/diagnostics.js'
import { isRelative } from '../../compiler/paths.js'
import { own, type AppModule } from '../../compiler/release.js'
import type { Diagnostic, PreparedFile, PreparedTarget } from '../../compiler/types.js'
import type { Checkout } from '../checkout/checkout.js'
import { misfitOf } from '../checkout/fit.js'
import type { Output, ResolvedModule } from '../drivers/driver.js'
import { Refusal } from '../guards/refusal.js'
import { Copy, sharedEntryFor, type Link, type Names } from './copy.js'
import type { Entry, Origin } from './entry.js'
import { listImports, type ListedImport } from './list-imports.js'
import type { Modules } from './modules.js'
import { toPreparedFiles } from './prepared-files.js'
import { ORIGINAL, reexport } from './shake.js'

export interface GatherSetup {
  checkout: Checkout
  modules: Modules
  /** Each file's path in the folder, by its place in the checkout. */
  laid: ReadonlyMap<string, string>
  constants: Record<string, string>
  /** Changes a module's text before it is read. */
  complete(output: Output): Output
  /** Throws a `Refusal`. */
  checkSpecifier(specifier: string): void
}

const holds = ({ importable, partial, exports = [] }: AppModule, names: Names): boolean =>
  !!importable && (!partial || (names !== 'all' && [...names].every((name) => exports.includes(name))))

export class Gatherer {
  readonly files = new Map<string, PreparedFile>()
  readonly diagnostics: Diagnostic[] = []
  /** By module ID. */
  readonly entries = new Map<string, Entry>()
  readonly #setup: GatherSetup
  /** The entries that must be read, or read again as more of them is wanted. */
  readonly #waiting = new Set<Entry>()

  constructor(setup: GatherSetup) {
    this.#setup = setup
  }

  async gather(roots: ResolvedModule[]): Promise<void> {
    for (const root of roots) this.#folderEntry(root)
    while (this.#waiting.size) {
      const entries = [...this.#waiting]
      this.#waiting.clear()
      await Promise.all(entries.map((entry) => this.#guarded(entry, () => this.#read(entry))))
    }
    await Promise.all(
      [...this.entries.values()].map((entry) => this.#guarded(entry, () => this.#checkCopy(entry))),
    )
  }

  report({ origin }: Entry, code: string, message: string, at: Position = origin): void {
    this.diagnostics.push(errorAt(code, origin.file, at, message))
  }

  async #guarded(entry: Entry, work: () => Promise<void>, at?: () => Position): Promise<void> {
    try {
      await work()
    } catch (error) {
      if (error instanceof Refusal) this.report(entry, 'refused', error.message, at?.())
      else this.report(entry, 'project', `${entry.name}: ${diagnosticOf(error).message}`)
    }
  }

  #add(entry: Entry): Entry {
    this.entries.set(entry.module.id, entry)
    this.#waiting.add(entry)
    return entry
  }

  #folderEntry(module: ResolvedModule): Entry {
    const file = this.#setup.laid.get(module.file!)!
    // An ID with inline loaders holds this machine's paths.
    const variant = module.id === module.file ? '' : module.query || '?loaders'
    const taken = [...this.entries.values()].filter(({ name }) => name.startsWith(file + variant)).length
    const name = file + variant + (variant && taken ? `&${taken}` : '')
    return this.entries.get(module.id) ?? this.#add({ name, module, origin: { file, ...START }, chain: [] })
  }

  #copyEntry(
    module: ResolvedModule,
    names: Names,
    link: Link | undefined,
    importer: Entry,
    origin: Origin,
  ): Entry {
    const { checkout, modules, laid } = this.#setup
    const entry = remember(this.entries, module.id, () => {
      const copy = new Copy(module, link, { checkout, modules, laid: [...laid.keys()] })
      return this.#add({
        name: `(app)/${checkout.labelOf(module)}`,
        module,
        origin,
        copy,
        chain: [...importer.chain, module],
      })
    })
    if (entry.copy!.want(names)) this.#waiting.add(entry)
    return entry
  }

  async #read(entry: Entry): Promise<void> {
    const { modules, constants, complete } = this.#setup
    const loaded = await modules.load(entry.module)
    if (!loaded) return
    const parsed = entry.copy && (await modules.parse(entry.module))
    const output = complete(
      parsed?.isEsm ? { kind: 'script', code: await entry.copy!.shake(parsed) } : loaded,
    )
    const files = toPreparedFiles(entry, output)
    for (const [name, file] of files) this.files.set(name, file)

    const { imports } = files.get(entry.name)!
    await Promise.all(
      listImports(entry.name, output, constants).flatMap((listed) =>
        this.#specifiersOf(listed, entry).map(async (specifier) => {
          const at = (): Position => (entry.copy ? entry.origin : listed.position())
          const route = async (): Promise<void> => {
            const target = await this.#route({ ...listed, specifier }, entry, at)
            if (target) imports[specifier] = target
          }
          await this.#guarded(entry, route, at)
        }),
      ),
    )
  }

  /** A specifier with a variable part stands for each file that it can reach. */
  #specifiersOf({ specifier, suffix }: ListedImport, { module }: Entry): string[] {
    if (suffix === undefined) return [specifier]
    const directory = specifier.slice(0, specifier.lastIndexOf('/') + 1)
    if (!module.file || !isRelative(directory)) return []
    const place = resolve(dirname(module.file), directory)
    if (!this.#setup.checkout.isSource(place)) return []
    try {
      return readdirSync(place, { withFileTypes: true })
        .flatMap((file) => (file.isFile() ? directory + file.name.replaceAll(sep, '/') : []))
        .filter((match) => match.startsWith(specifier) && match.endsWith(suffix))
    } catch {
      return []
    }
  }

  /** Nothing leaves the import to the linker, which knows externals and tells what is missing. */
  async #route(
    listed: ListedImport,
    importer: Entry,
    at: () => Position,
  ): Promise<PreparedTarget | undefined> {
    const { checkout, modules, laid, checkSpecifier } = this.#setup
    const { specifier, kind, names } = listed
    if (specifier === ORIGINAL && importer.copy?.link) return { module: importer.copy.link.module.path }

    const original = importer.copy ? undefined : checkout.release.find(checkout.nameOf(importer.module.file!))
    const recorded = checkout.release.modules.get(own(original?.imports, specifier) ?? '')
    if (!recorded?.importable && !importer.copy && !importer.module.query && specifier.includes('!'))
      checkSpecifier(specifier)
    const written = kind === 'url' && !isRelative(specifier) ? `./${specifier}` : specifier
    const module = await modules.resolve({
      specifier: written,
      importer: importer.module.id,
      kind: kind === 'require' ? kind : 'import',
    })
    if (!module) return undefined
    if (module.id !== module.file) modules.forget(importer.module)

    const file = laid.get(module.file ?? '')
    if (file !== undefined) {
      const overridden =
        module.id === module.file && importer.module.file !== undefined
          ? checkout.release.overriddenBy(file)
          : undefined
      return overridden ? { module: overridden.path } : { file: this.#folderEntry(module).name }
    }
    // The parts of a copy belong with it, as a plugin may have named them for this build alone.
    const isPart = !!module.query && module.file === importer.module.file
    const appModule = isPart ? undefined : (recorded ?? checkout.moduleOf(module))
    if (appModule && holds(appModule, names)) return { module: appModule.path }
    // The original takes no more of it than the release holds.
    if (recorded?.importable && names === 'all' && !listed.isStatic) return { module: recorded.path }

    const link = appModule?.importable
      ? { module: appModule, names: new Set(appModule.exports) }
      : this.#inheritedLink(importer, specifier, await modules.parse(importer.module))
    const origin = { file: importer.origin.file, ...at() }
    const linked =
      names === 'all' || !listed.isStatic ? [] : [...names].filter((name) => link?.names.has(name))
    const missing = names === 'all' ? names : new Set([...names].filter((name) => !linked.includes(name)))
    const { name } = this.#copyEntry(module, missing, link, importer, origin)
    if (!linked.length) return { file: name }

    // Each importer asks the release for its own names alone, as other names can lie in chunks that it does not need.
    const facade = `${name} for ${importer.name}`
    const code = [
      ...linked.map((one) => reexport(one, one, 'linked')),
      ...[...(missing as Set<string>)].map((one) => reexport(one, one, 'copied')),
    ]
    const imports = { linked: { module: link!.module.path }, copied: { file: name } }
    this.files.set(facade, { kind: 'script', code: code.join('\n'), imports, origin })
    return { file: facade }
  }

  /** What a barrel passes on with `export *` can be had from the barrel. */
  #inheritedLink(
    { copy }: Entry,
    specifier: string,
    parsed: Awaited<ReturnType<Modules['parse']>>,
  ): Link | undefined {
    if (!copy?.link || !parsed?.record.starExports.some(({ request }) => request === specifier))
      return undefined
    const { localExports, indirectExports } = parsed.record
    const shadowed = new Set([
      'default',
      ...[...localExports, ...indirectExports].map(({ exported }) => exported),
    ])
    return {
      module: copy.link.module,
      names: new Set([...copy.link.names].filter((name) => !shadowed.has(name))),
    }
  }

  async #checkCopy(entry: Entry): Promise<void> {
    const { checkout, modules } = this.#setup
    const { copy, module, chain } = entry
    if (!copy || !this.files.has(entry.name)) return
    const misfit = module.file && misfitOf(checkout, module.file)
    if (misfit) return this.report(entry, 'checkout', misfit)
    const parsed = await modules.parse(module)
    const state = parsed && (await copy.findState(parsed))
    if (!state) return
    const needed =
      chain.length > 1
        ? `"${chain[0]!.from.specifier}" needs ${checkout.labelOf(module)}, which`
        : `"${module.from.specifier}"`
    this.report(
      entry,
      'stateful-module',
      `${needed} holds state: ${state}. Release ${checkout.release.manifest.release} does not give overrides all that this import needs of it, and a copy would not share that state.\n` +
        `Add "${sharedEntryFor(chain, checkout)}" to the plugin's \`shared\` option and rebuild.`,
    )
  }
}
