/** The refusals for a folder from an untrusted source, at each stage of its way through the toolchain. */
import { existsSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { isInside } from '../../common/is-inside.js'
import { errorAt, START } from '../../compiler/diagnostics.js'
import { isBinaryFile } from '../../compiler/read/binary-files.js'
import type { Diagnostic } from '../../compiler/types.js'
import type { Checkout } from '../checkout/checkout.js'
import type { ResolvedModule } from '../drivers/driver.js'
import { stylesheetsAt } from '../styles/references.js'
import { checkSource, type PathRules } from './check-source.js'
import { outside, Refusal } from './refusal.js'

/** How svelte-loader asks itself for a component's CSS. */
const SVELTE_STYLE = /^[^!]+\.css!=!svelte-loader\?cssPath=[^!&]+![^!]+$/
/** vue-loader answers this with a request of its own making, and none of the file's text. */
const VUE_BLOCK = /^[^!?]+\.vue\?vue&type=[^!]*$/

export class Guard {
  readonly #checkout: Checkout
  readonly #laid: ReadonlyMap<string, string>
  /** The directories that only the folder has. */
  readonly #newDirectories = new Set<string>()

  /** @param laid Each file's path in the folder, by its place in the checkout. */
  constructor(checkout: Checkout, laid: ReadonlyMap<string, string>) {
    this.#checkout = checkout
    this.#laid = laid
  }

  /** For a file, a directory, or a file without its extension. */
  allows(path: string): boolean {
    if (this.#laid.has(path)) return true
    if (existsSync(path)) return this.#checkout.isSource(realpathSync(path)) || this.#newDirectories.has(path)
    return this.#checkout.isSource(path) || [...this.#laid.keys()].some((place) => place.startsWith(path))
  }

  #rulesAt(directory: string): PathRules {
    const { context } = this.#checkout
    return {
      allows: (path) => this.allows(resolve(directory, path)),
      reachesOutside: (written) => {
        const path = written.replace(/^~(?!\/)|[?#].*/g, '')
        return [resolve(directory, path), resolve(context, path), ...this.#checkout.aliased(path)]
          .flatMap(stylesheetsAt)
          .some((file) => existsSync(file) && statSync(file).isFile() && !this.allows(file))
      },
    }
  }

  /** Call it first, on the disk as it really is. */
  checkFolder(sources: ReadonlyMap<string, string>): Diagnostic[] {
    for (const place of this.#laid.keys())
      for (let folder = dirname(place); !existsSync(folder); folder = dirname(folder))
        this.#newDirectories.add(folder)

    return [...this.#laid].flatMap(([place, file]) => {
      const isFree = !existsSync(place) && isInside(this.#checkout.context, place)
      if (!isFree && !this.#checkout.isSource(place)) {
        const message = "This would take the place of a file that is not among the app's sources.\nRename it."
        return errorAt('refused', file, START, message)
      }
      return isBinaryFile(file) ? [] : checkSource(file, sources.get(file)!, this.#rulesAt(dirname(place)))
    })
  }

  /** Throws a `Refusal`, as the next does. */
  checkSpecifier(specifier: string, importer: ResolvedModule): void {
    if (specifier.includes('!') && !VUE_BLOCK.test(importer.id) && !SVELTE_STYLE.test(specifier)) {
      throw new Refusal(
        `"${specifier}" names a loader, which is not allowed here.\nImport the file alone, and the app's rules will choose its loaders.`,
      )
    }
    // The bundler would build the worker by itself, past these checks.
    if (/[?&](?:shared)?worker\b/.test(specifier))
      throw new Refusal(
        `"${specifier}" asks for a worker, which is not allowed here.\nGive the full URL of a script.`,
      )
  }

  checkFile(file: string, specifier = basename(file)): void {
    if (!this.allows(file)) throw outside(`"${specifier}"`)
  }
}
