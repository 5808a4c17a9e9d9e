/** Follows exported names through barrels: the language's GetExportedNames and ResolveExport. */
import { remember } from '../common/remember.js'
import { ownExportNames, type ModuleRecord } from './module-record.js'

export type ExportEntries = Pick<ModuleRecord, 'localExports' | 'indirectExports' | 'starExports'>

/** Modules are known by a key of the caller's choosing. Each question is asked once. */
export interface ModuleHost {
  /** Nothing for a module whose exports cannot be listed, such as CommonJS or an external. */
  recordOf(module: string): ExportEntries | undefined
  /** Nothing if the request leads nowhere. */
  resolve(request: string, importer: string): string | undefined
  /**
   * Take a name from `export * from './name.js'` without reading the barrel's other files. That spares a library's
   * hundreds of them, and misses only a clash of names, which the bundler reports.
   */
  trustsFileNames?: boolean
}

export interface AsyncModuleHost extends Pick<ModuleHost, 'trustsFileNames'> {
  recordOf(module: string): MaybePromise<ExportEntries | undefined>
  resolve(request: string, importer: string): MaybePromise<string | undefined>
}

type MaybePromise<T> = T | Promise<T>

export interface Binding {
  module: string
  /** What `module` exports it as. Absent for that module's whole namespace. */
  name?: string
  /** Its variable there: `*` for the namespace, `default` for an anonymous default, and `name` if `unlisted`. */
  variable: string
  /** `module` has no record, so it is only presumed to have the name. */
  unlisted?: true
  /** The modules that pass it on, from the one asked about, each with the name that it has there. */
  through: { module: string; name: string }[]
}

export interface ExportedNames {
  /** Sorted. As in the language, this includes a name that two `export *` make ambiguous. */
  names: string[]
  /** The modules with no record that may give it more names: itself, or targets of `export *`. */
  unlisted: string[]
}

export interface ExportResolver {
  /** Nothing if the module lacks the name, or passes it on in a circle. */
  resolveExport(module: string, name: string): Binding | 'ambiguous' | undefined
  exportedNames(module: string): ExportedNames
  /** The module, and every module that a chain of `export *` leads to from it. */
  starredModules(module: string): Set<string>
}

export type AsyncExportResolver = {
  [Name in keyof ExportResolver]: (
    ...parameters: Parameters<ExportResolver[Name]>
  ) => Promise<ReturnType<ExportResolver[Name]>>
}

/** The algorithm yields the host's answers and is handed them back, so that one text serves both kinds of host. */
type Steps<Result> = Generator<unknown[], Result, unknown[]>
type Resolution = ReturnType<ExportResolver['resolveExport']>

function* settled<T>(answers: T[]): Steps<Awaited<T>[]> {
  return (yield answers) as Awaited<T>[]
}

const isNamedFor = (request: string, name: string): boolean =>
  request.endsWith(`/${name}`) || request.includes(`/${name}.`)

class Resolver {
  readonly #host: AsyncModuleHost
  // Each answer is in an array, so that an empty one is remembered too.
  readonly #records = new Map<string, [MaybePromise<ExportEntries | undefined>]>()
  readonly #targets = new Map<string, [MaybePromise<string | undefined>]>()
  readonly #names = new Map<string, ExportedNames>()
  readonly #starsByName = new Map<string, Map<string | undefined, string[]>>()

  constructor(host: AsyncModuleHost) {
    this.#host = host
  }

  #recordsOf(modules: string[]): Steps<(ExportEntries | undefined)[]> {
    return settled(modules.flatMap((key) => remember(this.#records, key, () => [this.#host.recordOf(key)])))
  }

  *#targetsOf(importer: string, entries: { request: string }[]): Steps<string[]> {
    const targets = yield* settled(
      entries.flatMap(({ request }) =>
        remember(this.#targets, `${importer}\0${request}`, () => [this.#host.resolve(request, importer)]),
      ),
    )
    return targets.filter((target) => target !== undefined)
  }

  *starredModules(module: string): Steps<Set<string>> {
    const reached = new Set([module])
    for (const barrel of reached) {
      const [record] = yield* this.#recordsOf([barrel])
      if (!record?.starExports.length) continue
      const targets = yield* this.#targetsOf(barrel, record.starExports)
      // Asked for together, so that an asynchronous host loads them side by side.
      yield* this.#recordsOf(targets)
      for (const target of targets) reached.add(target)
    }
    return reached
  }

  *exportedNames(module: string): Steps<ExportedNames> {
    if (this.#names.has(module)) return this.#names.get(module)!
    const modules = [...(yield* this.starredModules(module))]
    const records = yield* this.#recordsOf(modules)
    const names = records.flatMap((record, index) =>
      record ? ownExportNames(record).filter((name) => index === 0 || name !== 'default') : [],
    )
    const unlisted = modules.filter((_, index) => !records[index])
    return remember(this.#names, module, () => ({ names: [...new Set(names)].sort(), unlisted }))
  }

  /** The targets of a barrel's `export *` that have a name, or else those that may. Indexed, as barrels are wide. */
  *#starsWith(barrel: string, record: ExportEntries, name: string): Steps<string[]> {
    let index = this.#starsByName.get(barrel)
    if (!index) {
      index = new Map()
      yield* this.starredModules(barrel)
      for (const target of yield* this.#targetsOf(barrel, record.starExports)) {
        const { names, unlisted } = yield* this.exportedNames(target)
        for (const key of unlisted.length > 0 ? [...names, undefined] : names)
          remember(index, key, () => []).push(target)
      }
      this.#starsByName.set(barrel, index)
    }
    return index.get(name) ?? index.get(undefined) ?? []
  }

  *resolveExport(
    module: string,
    name: string,
    before: Binding['through'] = [],
    asked = new Set<string>(),
  ): Steps<Resolution> {
    const question = `${module}\0${name}`
    if (asked.has(question)) return undefined
    asked.add(question)

    const [record] = yield* this.#recordsOf([module])
    if (!record) return { module, name, variable: name, unlisted: true, through: before }
    const local = record.localExports.find(({ exported }) => exported === name)
    if (local) return { module, name, variable: local.local ?? 'default', through: before }

    const through = [...before, { module, name }]
    const indirect = record.indirectExports.find(({ exported }) => exported === name)
    if (indirect) {
      const [target] = yield* this.#targetsOf(module, [indirect])
      if (target === undefined) return undefined
      if (indirect.imported === undefined) return { module: target, variable: '*', through }
      return yield* this.resolveExport(target, indirect.imported, through, asked)
    }
    if (name === 'default') return undefined

    const likely = record.starExports.filter(
      ({ request }) => this.#host.trustsFileNames && isNamedFor(request, name),
    )
    for (const target of yield* this.#targetsOf(module, likely)) {
      const binding = yield* this.resolveExport(target, name, through, new Set(asked))
      if (typeof binding === 'object' && !binding.unlisted) return binding
    }

    let found: Binding | undefined
    for (const target of yield* this.#starsWith(module, record, name)) {
      const binding = yield* this.resolveExport(target, name, through, asked)
      if (binding === 'ambiguous') return binding
      if (!binding || (found && binding.unlisted)) continue
      if (!found || found.unlisted) found = binding
      else if (binding.module !== found.module || binding.variable !== found.variable) return 'ambiguous'
    }
    return found
  }
}

function runNow<Result>(steps: Steps<Result>): Result {
  let step = steps.next()
  while (!step.done) step = steps.next(step.value)
  return step.value
}

async function runLater<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next()
  while (!step.done) step = steps.next(await Promise.all(step.value))
  return step.value
}

/** It keeps what it learns, so make one for each build. */
export function createExportResolver(host: ModuleHost): ExportResolver {
  const resolver = new Resolver(host)
  return {
    resolveExport: (module, name) => runNow(resolver.resolveExport(module, name)),
    exportedNames: (module) => runNow(resolver.exportedNames(module)),
    starredModules: (module) => runNow(resolver.starredModules(module)),
  }
}

/** The same, for a host that may answer with promises. */
export function createAsyncExportResolver(host: AsyncModuleHost): AsyncExportResolver {
  const resolver = new Resolver(host)
  // Many modules ask the same of one library, and each step of an answer waits for a promise.
  const answers = new Map<string, Promise<Resolution>>()
  return {
    resolveExport: (module, name) =>
      remember(answers, `${module}\0${name}`, () => runLater(resolver.resolveExport(module, name))),
    exportedNames: (module) => runLater(resolver.exportedNames(module)),
    starredModules: (module) => runLater(resolver.starredModules(module)),
  }
}
