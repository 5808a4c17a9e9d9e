/** Goes from a folder's overrides outwards, until every import is linked to the release or has its file in the script. */
import { existsSync, readdirSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { diagnosticOf, errorAt } from '../../compiler/diagnostics.js'
import { isRelative } from '../../compiler/paths.js'
import type { Diagnostic, PreparedFile } from '../../compiler/types.js'
import { misfitOf } from '../checkout/fit.js'
import type { Output, Provided, ResolvedModule } from '../drivers/driver.js'
import type { Guard } from '../guards/guard.js'
import { Refusal } from '../guards/refusal.js'
import { sharedEntryFor, type CopyContext } from './copy.js'
import { Entries, type Entry, type Origin } from './entries.js'
import { listImports, type ListedImport } from './list-imports.js'
import { toPreparedFiles } from './prepared-files.js'
import { bindProvided } from './provided-names.js'
import { expandContexts } from './require-context.js'
import { route, type RouteContext } from './route.js'
import type { ParsedModule } from './statements.js'

export interface GatherSetup extends CopyContext {
  constants: Record<string, string>
  provided: Provided
  guard: Guard | undefined
}

export class Gatherer {
  readonly files = new Map<string, PreparedFile>()
  readonly diagnostics: Diagnostic[] = []
  readonly entries: Entries
  readonly #setup: GatherSetup & RouteContext
  readonly #isTrial: boolean

  /** @param isTrial It only finds out whether something can be copied. */
  constructor(setup: GatherSetup, isTrial = false) {
    const canCopy: RouteContext['canCopy'] = async (module, link, names, importer) => {
      const trial = new Gatherer(setup, true)
      trial.entries.ofCopy(
        module,
        { names: new Set(names), unlinked: names },
        link,
        importer,
        importer.origin,
      )
      await trial.gather([])
      return !trial.diagnostics.length
    }
    this.#isTrial = isTrial
    this.entries = new Entries(setup)
    this.#setup = {
      ...setup,
      entries: this.entries,
      files: this.files,
      canCopy: isTrial ? undefined : canCopy,
    }
  }

  async gather(roots: ResolvedModule[]): Promise<void> {
    for (const root of roots) this.entries.ofFolder(root)
    const isSettled = (): boolean => this.#isTrial && this.diagnostics.length > 0
    for (let entries; !isSettled() && (entries = this.entries.takeWaiting()).length;)
      await Promise.all(
        entries.map((entry) => this.#read(entry).catch((error) => this.#fail(entry.origin, error))),
      )
  }

  #report(origin: Origin, code: string, message: string): void {
    this.diagnostics.push(errorAt(code, origin.file, origin, message))
  }

  #fail(origin: Origin, error: unknown): void {
    if (error instanceof Refusal) this.#report(origin, 'refused', error.message)
    else this.#report(origin, 'unsupported', diagnosticOf(error).message)
  }

  async #read(entry: Entry): Promise<void> {
    const { modules, constants, provided, guard } = this.#setup
    const { name, module, copy } = entry
    const loaded = await modules.load(module)
    const parsed = copy && (await modules.parse(module))
    if (!loaded || (copy && !(await this.#mayCopy(entry, parsed)))) return void this.files.delete(name)

    const kept: Output = parsed?.isEsm ? { kind: 'script', code: await copy!.shake(parsed) } : loaded
    const output = expandContexts(bindProvided(kept, provided), module.file, guard)
    const files = toPreparedFiles(entry, output)
    for (const [key, file] of files) this.files.set(key, file)
    const imports = listImports(name, output, constants).flatMap((listed) => this.#expand(listed, module))
    await Promise.all(imports.map((listed) => this.#follow(listed, entry, files.get(name)!)))
  }

  async #follow(listed: ListedImport, importer: Entry, { imports }: PreparedFile): Promise<void> {
    const originOf = (): Origin => ({ ...importer.origin, ...(!importer.copy && listed.position()) })
    try {
      const target = await route(listed, importer, originOf, this.#setup)
      if (target) imports[listed.specifier] = target
    } catch (error) {
      this.#fail(originOf(), error)
      // A file that was never made keeps the linker from reporting the import again.
      imports[listed.specifier] = { file: `${importer.name} > ${listed.specifier}` }
    }
  }

  /** A specifier with a variable part stands for each file that it can reach. */
  #expand(listed: ListedImport, { file }: ResolvedModule): ListedImport[] {
    const { specifier: prefix, suffix } = listed
    if (suffix === undefined) return [listed]
    const directory = prefix.slice(0, prefix.lastIndexOf('/') + 1)
    const place = file && isRelative(directory) && resolve(dirname(file), directory)
    if (!place || !existsSync(place) || this.#setup.guard?.allows(place) === false) return []
    return readdirSync(place, { withFileTypes: true })
      .flatMap((entry) => (entry.isFile() && !entry.name.startsWith('.') ? directory + entry.name : []))
      .filter((specifier) => specifier.startsWith(prefix) && specifier.endsWith(suffix))
      .map((specifier) => ({ ...listed, specifier }))
  }

  /** Reports why not. */
  async #mayCopy({ copy, module, chain, origin }: Entry, parsed: ParsedModule | undefined): Promise<boolean> {
    const { checkout } = this.#setup
    const misfit = module.file && misfitOf(checkout, module.file)
    const state = !misfit && parsed && (await copy!.findState(parsed))
    if (misfit) this.#report(origin, 'checkout', misfit)
    if (state) {
      const imported = `"${chain[0]!.from.specifier}"`
      const subject = chain.length > 1 ? `${imported} needs ${checkout.labelOf(module)}, which` : imported
      const message =
        `${subject} holds state: ${state}. A copy would not share it, and release ` +
        `${checkout.release.manifest.release} does not give overrides all that this import needs.\n` +
        `Add "${sharedEntryFor(chain, checkout)}" to the plugin's \`shared\` option and rebuild.`
      this.#report(origin, 'stateful-module', message)
    }
    return !misfit && !state
  }
}
