/** Puts folders through one checkout's toolchain, for the linker. */
import { realpathSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { errorAt, isError, START } from '../compiler/diagnostics.js'
import { fileBytes, isBinaryFile } from '../compiler/read/binary-files.js'
import { findConflict } from '../compiler/read/find-conflict.js'
import { sourcesOf } from '../compiler/read/folder.js'
import { isStyleFile } from '../compiler/read/unit.js'
import { releaseOf } from '../compiler/release.js'
import type { Diagnostic, Folder, Prepared } from '../compiler/types.js'
import { digest } from '../ids/hash.js'
import { createPackageFinder } from '../ids/packages.js'
import type { Manifest } from '../manifest/format.js'
import { Checkout } from './checkout/checkout.js'
import { checkFit } from './checkout/fit.js'
import type { Driver, Tools } from './drivers/driver.js'
import { FROM_APP } from './gather/entries.js'
import { Gatherer } from './gather/gather.js'
import { Modules, type ModuleCache } from './gather/modules.js'
import { explain, inImportOrder, withoutRepeats } from './gather/results.js'
import { confineReads } from './guards/confine.js'
import { Guard } from './guards/guard.js'
import type { FileOverlay } from './process/file-overlay.js'
import type { Settings } from './process/messages.js'
import { includedFiles } from './styles/included.js'
import { Utilities } from './styles/utilities.js'

const UTILITIES = `${FROM_APP}utilities.css`
const NO_UTILITIES =
  "The app's utility stylesheet gave no CSS, so new classes would have no rules.\n" +
  'Check that the app builds, and that its config extracts its CSS.'

const contextOf = ({ root, options }: Driver): string => realpathSync(resolve(root, options.context ?? '.'))
const namespaceOf = (driver: Driver): string | undefined =>
  driver.options.namespace ?? createPackageFinder().nearest(contextOf(driver))?.name

/** What lasts as long as the process. */
export interface Workshop extends Settings {
  drivers: Driver[]
  overlay: FileOverlay
  cache: ModuleCache
}

/** One folder, once it has its places in the checkout. */
interface Job {
  sources: Map<string, string>
  /** Each file's path in the folder, by its place. */
  laid: Map<string, string>
  /** The places of its overrides and stylesheets. */
  roots: string[]
}

/** For one manifest. */
export class Preparer {
  /** That of the folder in hand, if folders are untrusted. */
  guard: Guard | undefined
  readonly #workshop: Workshop
  readonly #driver: Driver
  readonly #checkout: Checkout
  readonly #fit: Diagnostic[]
  readonly #utilities: Utilities
  readonly #constants: Record<string, string>

  constructor(manifest: Manifest, workshop: Workshop) {
    const { drivers, overlay, untrusted, dir, scratch } = workshop
    const fitting = drivers.filter((driver) => namespaceOf(driver) === manifest.namespace)
    const driver = fitting.find(({ options }) => options.expose) ?? fitting[0] ?? drivers[0]!
    overlay.lay(new Map())
    const checkout = new Checkout(contextOf(driver), releaseOf(manifest))
    this.#workshop = workshop
    this.#driver = driver
    this.#checkout = checkout
    this.#fit = overlay.bypass(() => checkFit(checkout, namespaceOf(driver)))
    this.#utilities = new Utilities(checkout, scratch, overlay)
    // A constant that the release does not publish may be a secret.
    this.#constants = { ...(!untrusted && driver.constants), ...manifest.define }
    if (untrusted) {
      const workspaces = overlay.bypass(() => checkout.workspaces())
      confineReads(overlay, [dir, checkout.context, fileURLToPath(DIST_URL), ...workspaces])
    }
  }

  async prepare(folder: Folder): Promise<Prepared> {
    const { overlay, untrusted, dir } = this.#workshop
    const { release } = this.#checkout
    const sources = sourcesOf(folder)
    const laid = overlay.bypass(
      () => new Map([...sources.keys()].map((file) => [this.#checkout.placeOf(file), file])),
    )
    this.guard = untrusted ? new Guard(this.#checkout, laid) : undefined
    const diagnostics = [...this.#fit, ...overlay.bypass(() => this.guard?.checkFolder(sources) ?? [])]
    if (diagnostics.some(isError)) return { files: {}, constants: {}, diagnostics }

    const contents = new Map(
      [...laid].map(([place, file]) => [place, Buffer.from(fileBytes(sources.get(file)!, file))]),
    )
    this.#utilities.adapt(contents, overlay)
    overlay.lay(contents)

    const included = includedFiles(sources, laid)
    const isRoot = (file: string): boolean =>
      isStyleFile(file)
        ? !included.has(file) && (file.endsWith('.css') || !basename(file).startsWith('_'))
        : !!release.overriddenBy(file)
    const roots = [...laid].flatMap(([place, file]) =>
      isRoot(file) && findConflict(sources.get(file)!) < 0 ? place : [],
    )

    let gatherer: Gatherer | undefined
    const failures = await this.#driver.build(
      async (tools) => void (gatherer = await this.#gather({ sources, laid, roots }, tools)),
    )
    diagnostics.push(
      ...(gatherer?.diagnostics ?? []),
      ...failures.map((failure) => explain(failure, gatherer?.entries, dir)),
    )
    // A plugin can swallow its own error.
    for (const { name, origin } of diagnostics.some(isError) ? [] : gatherer!.entries.byId.values()) {
      if (!gatherer!.files.has(name))
        diagnostics.push(
          errorAt(
            'project',
            origin.file,
            origin,
            `The app's toolchain made nothing of ${name}.\nCheck that it has a rule for such files.`,
          ),
        )
    }
    return {
      files: inImportOrder(gatherer?.files ?? new Map(), [
        UTILITIES,
        ...roots.map((place) => laid.get(place)!),
      ]),
      included: [...included],
      constants: this.#constants,
      diagnostics: withoutRepeats(diagnostics),
    }
  }

  async #gather({ sources, laid, roots }: Job, tools: Tools): Promise<Gatherer> {
    const { guard } = this
    const checkout = this.#checkout
    // A plugin may read a helper, a type or an image as it compiles an override.
    const others = digest(
      JSON.stringify([...sources].filter(([file]) => !checkout.release.overriddenBy(file))),
    )
    const stampOf = (place: string): string => others + digest(sources.get(laid.get(place)!)!)
    const modules = new Modules(tools, checkout, { files: laid, stampOf }, this.#workshop.cache, guard)
    const { provided = {} } = this.#driver
    const gatherer = new Gatherer({ checkout, modules, laid, guard, provided, constants: this.#constants })
    const importer = checkout.anyScript()
    await gatherer.gather(roots.map((place) => modules.atFile(place, importer)))

    const markup = [...sources].flatMap(([file, text]) =>
      isStyleFile(file) || isBinaryFile(file) ? [] : text,
    )
    const css = markup.length
      ? await this.#utilities.generate(markup.join('\n'), modules, tools, importer)
      : ''
    if (css)
      gatherer.files.set(UTILITIES, {
        kind: 'style',
        code: css,
        imports: {},
        origin: { file: '.', ...START },
      })
    if (css === undefined) gatherer.diagnostics.push(errorAt('project', '.', START, NO_UTILITIES))
    return gatherer
  }
}
