/**
 * Follows a name through barrels to the file that declares it. Pinning the barrel would work too, but would
 * take every exposed module's names into the first chunk that needs any of them. So wherever the way is
 * in doubt, this stops early, which can only cost bytes.
 */
import type { Dependency } from '../../../analysis/dependencies.js'
import {
  findNamespaces,
  type FoundNamespace,
  type NamespaceHost,
} from '../../../analysis/namespace-members.js'
import { createAsyncExportResolver, type AsyncExportResolver } from '../../../analysis/export-resolver.js'
import { ownExportNames, readModuleRecord, type ModuleRecord } from '../../../analysis/module-record.js'
import { mayReexport, parse } from '../../../analysis/parse.js'
import type { Readings } from '../../../analysis/readings.js'
import { remember } from '../../../common/remember.js'
import { readSource } from '../../../common/source-text.js'
import { SCRIPT_EXTENSION } from '../../../ids/logical-path.js'

/** Takes a file and a request in it. */
export type Resolve = (file: string, request: string) => Promise<string | undefined>

/** A file on a name's way, with the name that it has there. */
export interface Step {
  module: string
  name: string
}

/** It stands for every module that is not to be read. */
const UNREAD = ''

function parseModule(file: string, text: string): ModuleRecord | undefined {
  const parsed = text.includes('export') ? parse(text, file) : undefined
  return parsed?.module.hasModuleSyntax && parsed.errors.length === 0
    ? readModuleRecord(parsed.program)
    : undefined
}

const textOf = (file: string): string => (SCRIPT_EXTENSION.test(file) && readSource(file)) || ''

/** Only relative requests are followed, so this spares the parse of a library that is one large file. */
const mayBeBarrel = (text: string): boolean =>
  mayReexport(text) && [`'./`, `"./`, `'../`, `"../`].some((start) => text.includes(start))

/** For one compilation. */
export class Barrels {
  readonly #barrels = new Map<string, boolean>()
  readonly #records = new Map<string, ModuleRecord | undefined>()
  readonly #isOpaque: (file: string) => boolean
  readonly #readings: Readings
  readonly #resolver: AsyncExportResolver

  /** @param isOpaque Tells the files that must not be gone past. */
  constructor(isOpaque: (file: string) => boolean, resolve: Resolve, readings: Readings) {
    this.#readings = readings
    this.#isOpaque = isOpaque
    this.#resolver = createAsyncExportResolver({
      trustsFileNames: true,
      recordOf: (file) => this.#recordOf(file),
      // A package may be external or federated, which its files do not show.
      resolve: async (request, file) =>
        (/^\.\.?\/[^!?#]*$/.test(request) && (await resolve(file, request))) || UNREAD,
    })
  }

  #isBarrel(file: string): boolean {
    return remember(this.#barrels, file, () => {
      const text = this.#isOpaque(file) ? '' : textOf(file)
      const record = mayBeBarrel(text) ? this.#recordOf(file, text) : undefined
      return !!record && record.indirectExports.length + record.starExports.length > 0
    })
  }

  #recordOf(file: string, known?: string): ModuleRecord | undefined {
    return remember(this.#records, file, () =>
      this.#readings.of(`record ${file}`, known ?? textOf(file), (text) => parseModule(file, text)),
    )
  }

  /** The namespaces among the names that a module imports from `file`. */
  async namespacesOf(file: string, dependency: Dependency): Promise<FoundNamespace[]> {
    if (!dependency.memberChains || !this.#isBarrel(file)) return []
    const host: NamespaceHost = {
      bindingOf: async (module, name) => {
        const binding = await this.#resolver.resolveExport(module, name)
        return typeof binding === 'object' && binding.module !== UNREAD ? binding : undefined
      },
      countExports: async (module) => (await this.#resolver.exportedNames(module)).names.length,
      isWhole: this.#isOpaque,
    }
    return findNamespaces(host, file, dependency)
  }

  /** The way from `file` to the last file that is sure to have the name. It is empty if that is `file` itself. */
  async follow(file: string, name: string): Promise<Step[]> {
    if (!this.#isBarrel(file)) return []
    const binding = await this.#resolver.resolveExport(file, name)
    if (typeof binding !== 'object') return []
    const steps = [...binding.through, binding] as Step[]
    const last = steps.findLastIndex((step) => {
      const record = this.#records.get(step.module)
      return record && ownExportNames(record).includes(step.name)
    })
    const opaque = steps.findIndex(({ module }) => this.#isOpaque(module))
    const end = opaque < 0 ? last : Math.min(last, opaque)
    return end > 0 ? steps.slice(0, end + 1) : []
  }
}
