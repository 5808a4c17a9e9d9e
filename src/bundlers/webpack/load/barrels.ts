/**
 * Follows a name through barrels to the file that declares it. Pinning the barrel would work too, but would
 * take every exposed module's names into the first chunk that needs any of them. So wherever the way is
 * in doubt, this stops early, which can only cost bytes.
 */
import { SCRIPT_EXTENSION } from '../../../ids/logical-path.js'
import { readPlainBarrel } from '../../../analysis/plain-barrel.js'
import type { Reexport } from '../../../analysis/reexports.js'
import { readSource } from '../../../common/source-text.js'
import { parse } from '../../../analysis/syntax.js'
import { remember } from '../../../common/remember.js'

export interface Declaration {
  /** The files on the way, from the first barrel to the one that has the name. */
  trail: string[]
  /** The name in the last of them. */
  name: string
}

interface Listing {
  /** By exported name. One with no request is declared here. */
  named: Map<string, Partial<Reexport>>
  stars: string[]
}

const REEXPORT = /\bexport\s*(?:\*|\{[^}]*\}\s*from\b)/
const DECLARATION = /\b(?:function|class)\b|=>/

function parseExports(text: string, file: string): Partial<Reexport>[] | undefined {
  const { module, errors } = parse(text, file)
  if (errors.length > 0 || !module.hasModuleSyntax) return undefined
  return module.staticExports
    .flatMap(({ entries }) => entries)
    .filter(({ isType }) => !isType)
    .map(({ moduleRequest, importName, exportName }) => ({
      request: moduleRequest?.value,
      imported: importName.name ?? undefined,
      exported: exportName.kind === 'None' ? undefined : (exportName.name ?? 'default'),
    }))
}

/** Takes a file and a request in it. */
export type Resolve = (file: string, request: string) => Promise<string | undefined>

/** For one compilation. */
export class Barrels {
  readonly #kinds = new Map<string, 'barrel' | 'module' | 'other'>()
  readonly #listings = new Map<string, Listing | null>()
  readonly #isOpaque: (file: string) => boolean

  /** @param isOpaque Tells the files that must not be gone past. */
  constructor(isOpaque: (file: string) => boolean) {
    this.#isOpaque = isOpaque
  }

  /** A look at the text, which spares most files a parse. */
  #kind(file: string): 'barrel' | 'module' | 'other' {
    return remember(this.#kinds, file, () => {
      const text = (SCRIPT_EXTENSION.test(file) && readSource(file)) || ''
      if (!/(?:^|[;}])\s*export\b/m.test(text)) return 'other'
      const passesOn = REEXPORT.test(text) || (!DECLARATION.test(text) && /\bimport\b/.test(text))
      return passesOn && !this.#isOpaque(file) ? 'barrel' : 'module'
    })
  }

  #listing(file: string): Listing | null {
    return remember(this.#listings, file, () => {
      const text = readSource(file) ?? ''
      const exports = readPlainBarrel(text) ?? parseExports(text, file)
      if (!exports) return null
      const listing: Listing = { named: new Map(), stars: [] }
      for (const entry of exports) {
        if (entry.exported === undefined) listing.stars.push(entry.request!)
        else listing.named.set(entry.exported, entry)
      }
      return listing
    })
  }

  /** Nothing if the file is not known to export the name. */
  async #search(trail: string[], name: string, resolve: Resolve): Promise<Declaration | undefined> {
    const file = trail.at(-1)!
    const listing = this.#listing(file)
    if (!listing) return undefined
    // A package may be external or federated, which its files do not show.
    const next = async (request: string): Promise<string[] | undefined> => {
      const target = /^\.\.?\/[^!?#]*$/.test(request) ? await resolve(file, request) : undefined
      return target && !trail.includes(target) && this.#kind(target) !== 'other'
        ? [...trail, target]
        : undefined
    }

    const entry = listing.named.get(name)
    if (entry) {
      const further = entry.request && entry.imported && !this.#isOpaque(file) && (await next(entry.request))
      return further ? this.follow(further, entry.imported!, resolve) : { trail, name }
    }
    if (name === 'default') return undefined
    // A file is often named for its export, and the first match is the only one.
    const likely = listing.stars.find(
      (request) => request.includes(`/${name}.`) || request.endsWith(`/${name}`),
    )
    for (const request of likely ? [likely, ...listing.stars] : listing.stars) {
      const further = await next(request)
      const found = further && (await this.#search(further, name, resolve))
      if (found) return this.#isOpaque(file) ? { trail, name } : found
    }
    return undefined
  }

  async follow(trail: string[], name: string, resolve: Resolve): Promise<Declaration> {
    return (
      (this.#kind(trail.at(-1)!) === 'barrel' && (await this.#search(trail, name, resolve))) || {
        trail,
        name,
      }
    )
  }
}
