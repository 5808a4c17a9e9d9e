/** Puts folders through one checkout's toolchain, for the linker. */
import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isInside } from '../common/is-inside.js'
import { errorAt, isError, START } from '../compiler/diagnostics.js'
import { fileBytes, isBinaryFile } from '../compiler/read/binary-files.js'
import { findConflict } from '../compiler/read/find-conflict.js'
import { sourcesOf } from '../compiler/read/folder.js'
import { isStyleFile } from '../compiler/read/unit.js'
import { releaseOf } from '../compiler/release.js'
import type { Diagnostic, Folder, Prepared, PreparedFile } from '../compiler/types.js'
import { digest } from '../ids/hash.js'
import { SCRIPT_EXTENSION } from '../ids/logical-path.js'
import { createPackageFinder } from '../ids/packages.js'
import type { Manifest } from '../manifest/format.js'
import { Checkout } from './checkout/checkout.js'
import { checkFit } from './checkout/fit.js'
import type { Driver, Failure, ResolvedModule } from './drivers/driver.js'
import { Gatherer } from './gather/gather.js'
import { Modules, type ModuleCache } from './gather/modules.js'
import { bindProvided } from './gather/provided-names.js'
import { checkSource } from './guards/check-source.js'
import { confineReads } from './guards/confine.js'
import { outside, Refusal } from './guards/refusal.js'
import type { FileOverlay } from './process/file-overlay.js'
import type { Settings } from './process/messages.js'
import { INCLUDES, readDirectives, stylesheetsAt } from './styles/references.js'
import { Utilities } from './styles/utilities.js'

const UTILITIES = '(app)/utilities.css'

const contextOf = ({ root, options }: Driver): string => realpathSync(resolve(root, options.context ?? '.'))
const namespaceOf = (driver: Driver): string | undefined =>
  driver.options.namespace ?? createPackageFinder().nearest(contextOf(driver))?.name

/** The stylesheets of the folder that another one includes, and that are therefore no stylesheets of their own. */
function includedStyles(sources: Map<string, string>, laid: ReadonlyMap<string, string>): Set<string> {
  const included = new Set<string>()
  for (const [place, file] of laid) {
    if (SCRIPT_EXTENSION.test(file) || isBinaryFile(file)) continue
    for (const { name, strings } of readDirectives(sources.get(file)!)) {
      if (!INCLUDES.test(name) && name !== 'url(') continue
      for (const path of strings.map((one) => resolve(dirname(place), one.replace(/[?#].*/, '')))) {
        for (const other of stylesheetsAt(path))
          if (laid.has(other) && other !== place) included.add(laid.get(other)!)
      }
    }
  }
  return included
}

/** In the order that they are imported in, which is the order of their stylesheets. */
function inImportOrder(files: Map<string, PreparedFile>, roots: string[]): Record<string, PreparedFile> {
  const ordered = new Map<string, PreparedFile>()
  const seen = new Set<string>()
  const visit = (name: string): void => {
    const file = files.get(name)
    if (!file || seen.has(name)) return
    seen.add(name)
    const specifiers = Object.keys(file.imports).sort((a, b) => file.code.indexOf(a) - file.code.indexOf(b))
    for (const specifier of specifiers) visit(file.imports[specifier]!.file ?? '')
    ordered.set(name, file)
  }
  roots.forEach(visit)
  return Object.fromEntries(ordered)
}

/** For one manifest. */
export class Preparer {
  readonly #settings: Settings
  readonly #overlay: FileOverlay
  readonly #driver: Driver
  readonly #checkout: Checkout
  readonly #cache: ModuleCache
  readonly #fit: Diagnostic[]
  readonly #utilities: Utilities
  readonly #constants: Record<string, string>
  /** Each file's path in the folder, by its place in the checkout. */
  #laid = new Map<string, string>()

  constructor(
    manifest: Manifest,
    drivers: Driver[],
    settings: Settings,
    overlay: FileOverlay,
    cache: ModuleCache,
  ) {
    const fitting = drivers.filter((driver) => namespaceOf(driver) === manifest.namespace)
    this.#driver = fitting.find(({ options }) => options.expose) ?? fitting[0] ?? drivers[0]!
    this.#settings = settings
    this.#overlay = overlay
    this.#cache = cache
    this.#checkout = new Checkout(contextOf(this.#driver), releaseOf(manifest))
    this.#fit = overlay.bypass(() => checkFit(this.#checkout, namespaceOf(this.#driver)))
    this.#utilities = new Utilities(this.#checkout, settings.scratch, overlay)
    // A constant that the release does not publish may be a secret.
    this.#constants = { ...(settings.untrusted ? {} : this.#driver.constants), ...manifest.define }
    if (settings.untrusted) {
      const own = dirname(fileURLToPath(DIST_URL))
      confineReads(overlay, [settings.dir, this.#checkout.context, own, ...this.#checkout.workspaces()])
    }
  }

  #isAllowed(path: string): boolean {
    const isLaid = [...this.#laid.keys()].some(
      (place) =>
        place.startsWith(path) &&
        (path !== dirname(place) || this.#checkout.isSource(place)) &&
        !isInside(path, this.#checkout.context),
    )
    return isLaid || this.#checkout.isSource(existsSync(path) ? realpathSync(path) : path)
  }

  /** Throws a `Refusal`. */
  checkFile(file: string, what = `"${basename(file)}"`): void {
    if (this.#settings.untrusted && !this.#isAllowed(file)) throw outside(what)
  }

  #checkLaid(sources: Map<string, string>): Diagnostic[] {
    return [...this.#laid].flatMap(([place, file]) => {
      const text = sources.get(file)!
      const shadows =
        this.#overlay.bypass(() => existsSync(place)) || !isInside(this.#checkout.context, place)
      if (shadows && !this.#checkout.isSource(place))
        return errorAt(
          'refused',
          file,
          START,
          "This would take the place of a file that is not among the app's sources.\nRename it.",
        )
      return isBinaryFile(file) ? [] : checkSource(file, text, place, (path) => this.#isAllowed(path))
    })
  }

  async prepare(folder: Folder): Promise<Prepared> {
    const sources = sourcesOf(folder)
    const { release } = this.#checkout
    this.#overlay.lay(new Map())
    this.#laid = new Map([...sources.keys()].map((file) => [this.#checkout.placeOf(file), file]))
    const laid = this.#laid
    const diagnostics = [...this.#fit, ...(this.#settings.untrusted ? this.#checkLaid(sources) : [])]
    if (diagnostics.some(isError)) return { files: {}, constants: {}, diagnostics }

    const contents = new Map(
      [...laid].map(([place, file]) => [place, Buffer.from(fileBytes(sources.get(file)!, file))]),
    )
    this.#utilities.adapt(contents, this.#overlay)
    this.#overlay.lay(contents)

    const included = includedStyles(sources, laid)
    const isRoot = (file: string): boolean =>
      isStyleFile(file)
        ? !included.has(file) && (file.endsWith('.css') || !basename(file).startsWith('_'))
        : !!release.overriddenBy(file)
    const roots = [...laid].filter(([, file]) => isRoot(file) && findConflict(sources.get(file)!) < 0)
    const others = digest(
      JSON.stringify([...sources].map(([file, text]) => (release.overriddenBy(file) ? '' : file + text))),
    )
    const stampOf = (place: string): string => others + digest(sources.get(laid.get(place)!)!)

    let gatherer: Gatherer | undefined
    const failures = await this.#driver.build(async (tools) => {
      const check = ({ file, from }: ResolvedModule): void =>
        void (file && this.checkFile(file, `"${from.specifier}"`))
      const modules = new Modules(tools, this.#checkout, { files: laid, stampOf }, this.#cache, check)
      gatherer = new Gatherer({
        checkout: this.#checkout,
        modules,
        laid,
        constants: this.#constants,
        complete: (output) => bindProvided(output, this.#driver.provided ?? {}),
        checkSpecifier: (specifier) => {
          if (this.#settings.untrusted)
            throw new Refusal(
              `"${specifier}" names a loader, which is not allowed here.\nImport the file alone, and the app's rules will choose its loaders.`,
            )
        },
      })
      const importer = this.#checkout.anyScript()
      await gatherer.gather(roots.map(([place]) => modules.atFile(place, importer)))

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
      if (css === undefined)
        diagnostics.push(
          errorAt(
            'project',
            '.',
            START,
            "The app's utility stylesheet gave no CSS, so new classes would have no rules.\nMake the app's config extract its CSS, and check that the app builds.",
          ),
        )
    })

    const files = inImportOrder(gatherer?.files ?? new Map(), [UTILITIES, ...roots.map(([, file]) => file)])
    diagnostics.push(...(gatherer?.diagnostics ?? []), ...this.#explain(failures, gatherer))
    return { files, included: [...included], constants: this.#constants, diagnostics }
  }

  /** Each failure at the file, or the import, that led to it. */
  #explain(failures: Failure[], gatherer: Gatherer | undefined): Diagnostic[] {
    const { dir } = this.#settings
    const diagnostics = failures.map(({ id = '', message, line, column = 1 }) => {
      const entry = gatherer?.entries.get(id)
      // The paths of this machine are no help, and no tenant's business.
      const text = message.replaceAll(join(dir, '/'), '').trim()
      if (!entry) return errorAt('project', '.', START, `The app's toolchain failed: ${text}`)
      const { origin, copy, name } = entry
      const at = copy || !line || name !== origin.file ? origin : { line, column }
      return errorAt(
        'project',
        origin.file,
        at,
        `The app's toolchain failed${copy ? ` on ${name.replace('(app)/', '')}` : ''}: ${text}`,
      )
    })
    return [...new Map(diagnostics.map((one) => [JSON.stringify(one), one])).values()]
  }
}
