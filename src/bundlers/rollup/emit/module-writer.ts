/** Puts together the text of one generated module. */
import type { Row } from '../../../runtime/core/table.js'
import { isCommonjs } from '../graph/graph-source.js'
import type { ModuleGraph } from '../graph/module-graph.js'
import { isCompiled, typeOf } from '../graph/describe-build.js'
import { runOrder } from '../graph/traverse.js'
import { exportName, importOf, member, quote } from '../js-text.js'
import { ON_DEMAND, RUNTIME, directSpecifier, realId } from '../module-ids.js'
import type { PlannedRoute, Registration } from './placement.js'
import { isWhole, type RowGroups } from './row-groups.js'
import type { Setup } from '../setup.js'

export interface WriterContext {
  setup: Setup
  graph: ModuleGraph
  inApp: ReadonlySet<string>
  /** Rollup only: the modules that wait until an override asks for them. */
  deferred: ReadonlySet<string>
  rows: ReadonlyMap<string, Row>
  idOf(key: string): string
  /** The properties that lead to one of a module's names: several for a member of a trimmed namespace. */
  pathTo(key: string, name: string): string[]
}

/** What the runtime module exports: the calls of its host. */
export const HOST_EXPORTS = [
  'runtime',
  'start',
  'addRows',
  'esm',
  'hoist',
  'forwards',
  'linkImports',
  'commonjs',
  'provide',
  'enter',
  'resume',
] as const

export class ModuleWriter {
  readonly #context: WriterContext
  /** The exposed module that this is written for. Its imports tell through which proxy to reach a module. */
  readonly #owner: string | undefined
  readonly #imports = new Map<string, string>()
  readonly #lines: string[] = []

  constructor(context: WriterContext, owner?: string) {
    this.#context = context
    this.#owner = owner
  }

  add(...lines: string[]): this {
    this.#lines.push(...lines)
    return this
  }

  /** Imports a name, or with `*` the namespace, and gives its variable. Without either, it only runs the module. */
  import(specifier: string, name?: string, attributes?: string): string {
    const key = `${name} ${specifier}`
    const variable = `imported${[...this.#imports.keys(), key].indexOf(key)}`
    const clause = name === '*' ? `* as ${variable}` : name && `{ ${exportName(name)} as ${variable} }`
    this.#imports.set(
      key,
      importOf(specifier, clause).replace(/;$/, attributes ? ` with ${attributes};` : ';'),
    )
    return variable
  }

  host(name: (typeof HOST_EXPORTS)[number]): string {
    return this.import(RUNTIME, name)
  }

  /** The same for a module of the app. */
  importModule(id: string, name?: string): string {
    const { modules, exposed } = this.#context.graph
    const attributes =
      modules.get(id)?.format === 'external'
        ? exposed
            .flatMap((module) => module.exposed!.outline.dependencies)
            .find(({ request }) => request === id)?.attributes
        : undefined
    return this.import(directSpecifier(id), name, attributes)
  }

  /** The ID that the owner imports a module by. */
  proxyFor(target: string): string {
    const owner = this.#owner ? this.#context.graph.modules.get(this.#owner) : undefined
    return owner?.imports.find((id) => realId(id) === target) ?? target
  }

  /** `provide`'s last arguments, for a module whose namespace is in that variable. */
  #fromNamespace({ target, names }: Registration, namespace: () => string, wake = ''): string {
    const module = this.#context.graph.modules.get(target)!
    const type = typeOf(module)
    if (isCommonjs(module) && type === 'commonjs') {
      // Rollup's namespace of a CommonJS module leaves `__esModule` out.
      return this.#context.setup.bundler === 'rollup' && isCompiled(module)
        ? `() => ${namespace()}`
        : `() => ${namespace()}.__esModule ? ${namespace()} : ${namespace()}.default, 1`
    }
    if (type === 'asset' || (type === 'json' && (names?.includes('default') ?? true)))
      return `() => ${namespace()}.default, 1`
    // In a cycle, a namespace object may not exist yet when its functions already do.
    const row = this.#context.rows.get(target)!
    if (!names && type === 'esm' && !row.open && this.#context.graph.cycleOf(target).size > 0)
      names = row.exports
    if (!names || module.format === 'external') return `() => (${wake}${namespace()})`
    const listed = new Set(type === 'esm' ? row.exports : names)
    const getters = names
      .filter((name) => listed.has(name))
      .map(
        (name) =>
          `get ${exportName(name)}() { return ${this.#context.pathTo(target, name).reduce(member, namespace())} }`,
      )
    return `{ ${getters.join(', ')} }`
  }

  /** What must be called before a module that waits can be read, with a comma after it. */
  #wake(target: string): string {
    const { graph, deferred } = this.#context
    const waiting = runOrder(graph.modules, target, (id) => !deferred.has(id))
    const keys = waiting.map((id) => graph.modules.get(id)!.wakeKey)
    return keys.length > 0 ? `${this.import(ON_DEMAND, 'wake')}(${quote(keys)}), ` : ''
  }

  #access(registration: Registration): string {
    const { graph, setup, inApp } = this.#context
    const { target, required } = registration
    const { format } = graph.modules.get(target)!
    if (
      setup.bundler === 'rolldown' &&
      (required || format === 'commonjs' || (!inApp.has(target) && format !== 'external'))
    )
      // Early Rolldown takes an arrow's bare `require` for one whose value is not used.
      return `() => { return require(${quote(directSpecifier(target))}) }, 1`
    if (setup.bundler === 'rollup') {
      if (format === 'wrapped') return `${this.importModule(target, '__require')}, 1`
      if (format === 'commonjs') return `() => ${this.importModule(target, '__moduleExports')}, 1`
      const proxy = this.proxyFor(target)
      if (required && proxy !== target) return `() => ${this.importModule(proxy, 'default')}, 1`
    }
    return this.#fromNamespace(registration, () => this.importModule(target, '*'), this.#wake(target))
  }

  provide(registrations: Registration[]): this {
    for (const registration of registrations)
      this.add(
        `${this.host('provide')}(${quote(this.#context.idOf(registration.target))}, ${this.#access(registration)});`,
      )
    return this
  }

  /** The runtime's list of routes. `others` is a module that holds more of them. */
  routes(routes: PlannedRoute[], groups: RowGroups, others?: string): string {
    const { graph, idOf, rows } = this.#context
    // A CommonJS module is imported through the proxy that the app imports it by.
    const importable = (root: string): string =>
      [...graph.modules.keys()].find((id) => id.endsWith('?commonjs-es-import') && realId(id) === root) ??
      root
    const texts = routes.map((route) => {
      const { root, registers, registrations } = route
      const group = groups.get(route)
      const ungrouped = registrations
        .filter(({ target }) => !group?.keys.has(target))
        .map((each) => [idOf(each.target), isWhole(each, rows) ? 'all' : each.names])
      const listed = quote(Object.fromEntries(ungrouped))
      const brings = group ? `Object.assign(${listed}, ${this.import(RUNTIME, group.variable)})` : listed
      const load = root && `import(${quote(directSpecifier(registers ? importable(root) : root))})`
      // The empty pattern tells the bundler that no export is used here.
      let loader = load ? `async () => { const {} = await ${load} }` : 'undefined'
      if (registers) {
        const exports = this.#fromNamespace(registrations[0]!, () => 'module', this.#wake(root!))
        loader = `() => ${load}.then((module) => ${this.host('provide')}(${quote(idOf(root!))}, ${exports}))`
      }
      return `{ load: ${loader}, brings: ${brings} }`
    })
    if (others) texts.push(`{ load: async () => { const {} = await import(${quote(others)}) } }`)
    return `[${texts.join(', ')}]`
  }

  toString(): string {
    return [...this.#imports.values(), ...this.#lines, 'export {};\n'].join('\n')
  }
}
