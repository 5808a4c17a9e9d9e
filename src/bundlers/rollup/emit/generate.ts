/** Writes the generated modules of a build. module-ids.ts says what each is for. */
import type { Build } from '../../../manifest/build.js'
import type { Release } from '../../../manifest/release.js'
import { layersCode, queueHolder, runtimeCode } from '../../runtime-code.js'
import { splitLive } from '../../../manifest/table.js'
import type { Forwards } from './forwards.js'
import { isCommonjs, type GraphModule } from '../graph/graph-source.js'
import { closure } from '../../../common/closure.js'
import { FALLBACK_EXPORT, STAND_IN, exportName, member, quote } from '../js-text.js'
import { LINK, ON_DEMAND, ROWS, RUNTIME, directSpecifier, generatedId, type Role } from '../module-ids.js'
import { HOST_EXPORTS, ModuleWriter, type WriterContext } from './module-writer.js'
import { sortedLocals } from '../rewrite-summary.js'
import type { EntryPlacement } from './placement.js'
import type { RowGroups } from './row-groups.js'
import { splitRow } from './table-rows.js'
import type { Listing } from './unlisted.js'

export interface Generation extends WriterContext, Listing {
  build: Build
  release: Release
  rowGroups: RowGroups
  forwards: ReadonlyMap<string, Forwards>
}

type Written = [id: string, text: string | ModuleWriter][]

function runtimeModules(generation: Generation): Written {
  const { release, idOf, deferred, setup, graph, listed, hasRest } = generation
  const { namespace, invalidateGlobal } = setup.options
  const rowsOf = (keys: Iterable<string>): string =>
    quote(Object.fromEntries([...keys].map((key) => [idOf(key), splitRow(key, generation).inTable])))
  const groups = [...generation.rowGroups.values()]
  const grouped = new Set(groups.flatMap(({ keys }) => [...keys]))
  const rest = rowsOf([...listed.keys()].filter((key) => !grouped.has(key)))
  const table =
    groups.length > 0
      ? `Object.assign(${[rest, ...groups.map(({ variable }) => variable)].join(', ')})`
      : rest
  // A hot update can bring a kind of module that the first build did not have.
  const isHot = setup.bundler === 'browser'
  const cycles = isHot || graph.exposed.some(({ id }) => graph.cycleOf(id).size > 0 || graph.isBelowCycle(id))
  const features = {
    tla: isHot || release.features.tla,
    commonjs: isHot || release.features.commonjs,
    // The runtime for cycles has what forwards need.
    forwards: !cycles && generation.forwards.size > 0,
    cycles,
  }
  const values = [quote(namespace), quote(release.manifest.release), 'table', queueHolder('globalThis')]
  if (hasRest) values.push(`() => import(${quote(ROWS)})`)
  const unlisted = [...release.rows].filter(
    ([key, row]) => listed.get(key)?.exports.length !== row.exports.length,
  )
  const runtime = [
    ...groups.map(({ variable, keys }) => `export const ${variable} = ${rowsOf(keys)};`),
    `const table = ${table};`,
    `export const { ${HOST_EXPORTS.join(', ')} } = (${runtimeCode('rollup', features)})(${values.join(', ')});`,
    release.features.live ? layersCode(release, 'runtime.core') : '',
    release.unlisted
      ? `export const withUnlisted = (${runtimeCode('unlisted-routes')})(runtime, table);`
      : '',
    invalidateGlobal ? `globalThis[${quote(invalidateGlobal)}] = runtime.invalidate;` : '',
  ]
  const link = new ModuleWriter(generation)
  const keys = [...deferred].map((id) => generation.graph.modules.get(id)!.wakeKey).sort()
  const onDemand = runtimeCode('on-demand')
  return [
    [RUNTIME, runtime.join('\n')],
    [
      ROWS,
      `export default ${quote(Object.fromEntries((hasRest ? unlisted : []).map(([key, row]) => [idOf(key), splitLive(row).core])))};`,
    ],
    [LINK, link.add(`export default ${link.host('start')}();`)],
    [ON_DEMAND, `export const { declare, wake } = (${onDemand})(${quote(keys)});`],
  ]
}

function declareRoutes(
  writer: ModuleWriter,
  { entry, routes, firstRoutes, lazy }: EntryPlacement,
  { setup, rowGroups, release }: Generation,
): void {
  if (routes.length === 0) return
  // Rollup orders lazy modules by the first `import()` that it finds of each, whether or not that can run.
  if (setup.bundler === 'rollup')
    writer.add(
      `() => [${[...lazy.keys()].map((root) => `import(${quote(directSpecifier(root))})`).join(', ')}];`,
    )
  const others = firstRoutes && generatedId('routes', entry.id, setup.options.context)
  const list = writer.routes(firstRoutes ?? routes, rowGroups, others)
  const complete = release.unlisted ? `${writer.import(RUNTIME, 'withUnlisted')}(${list})` : list
  writer.add(`${writer.host('enter')}(${complete});`)
}

/**
 * When an ES module follows imports of CommonJS, Rolldown runs those in an order of its own,
 * unless that module has the same imports.
 */
const repeatsImports = ({ imports }: GraphModule, { setup, graph }: Generation): boolean =>
  setup.bundler === 'rolldown' && imports.filter((id) => isCommonjs(graph.modules.get(id)!)).length > 1

function entryModules(entry: GraphModule, generation: Generation): Written {
  const named = (role: Role): string => generatedId(role, entry.id, generation.setup.options.context)
  const placement = generation.placement.entries.find((other) => other.entry === entry)
  const start = new ModuleWriter(generation)
  const end = new ModuleWriter(generation)
  const routes = new ModuleWriter(generation)
  if (placement?.firstRoutes)
    routes.add(`${routes.host('enter')}(${routes.routes(placement.routes, generation.rowGroups)});`)
  if (placement) {
    const { app, routesAt, atStart, atEnd, pinned } = placement
    if (app)
      start.add(
        `${start.host('enter')}([], async () => { const {} = await import(${quote(directSpecifier(app))}) });`,
      )
    if (!routesAt) declareRoutes(start, placement, generation)
    start.provide(atStart).add(`${start.host('start')}();`)
    for (const id of [...(repeatsImports(entry, generation) ? entry.imports : []), ...pinned])
      end.importModule(id)
    end.provide(atEnd).add(`${end.host('resume')}();`)
  }
  return [
    [named('start'), start.add('export default 0;')],
    [named('end'), end],
    [named('routes'), routes],
  ]
}

function routeModules(generation: Generation): Written {
  const routes = generation.placement.entries.flatMap((entry) => entry.routes)
  return routes
    .filter(({ isGenerated }) => isGenerated)
    .map(({ root, registrations: [whole] }) => {
      const { open, exports } = generation.rows.get(whole!.target)!
      return [root!, new ModuleWriter(generation).provide([{ ...whole!, names: open ? undefined : exports }])]
    })
}

function declareRow(head: ModuleWriter, id: string, generation: Generation): void {
  const { withModule } = splitRow(id, generation)
  if (withModule) head.add(`${head.host('addRows')}(${quote({ [generation.idOf(id)]: withModule })});`)
}

function valueModules({ id }: GraphModule, generation: Generation): Written {
  const head = new ModuleWriter(generation, id)
  declareRow(head, id, generation)
  head.provide(generation.placement.own.get(id)!.registrations)
  head.add(`export default ${head.host('commonjs')}(${quote(generation.idOf(id))});`)
  return [[generatedId('head', id, generation.setup.options.context), head]]
}

/** Whether a module of a cycle can run late, as no unexposed module of the cycle could read it in between. */
function mayWait(id: string, { graph }: Generation): boolean {
  const { modules, importers, isBarrel, cycleOf } = graph
  const unexposed = (other: string): string[] =>
    importers(other).filter((importer) => cycleOf(id).has(importer) && !modules.get(importer)!.exposed)
  return cycleOf(id).size > 0 && [...closure(unexposed(id), unexposed)].every(isBarrel)
}

/**
 * Rollup adds the names of CommonJS to a barrel's namespace only across one `export *`, and the `exports` module
 * makes it two. So that module gives them as its own.
 */
function passOnFallbacks(targets: string[], exports: ModuleWriter, { graph }: Generation): void {
  const values = targets.flatMap((target) => {
    const { id, fallbackExport } = graph.modules.get(exports.proxyFor(target))!
    return fallbackExport ? exports.importModule(id, fallbackExport) : []
  })
  if (values.length === 1) exports.add(`export { ${values[0]} as ${FALLBACK_EXPORT} };`)
  else if (values.length > 1)
    exports.add(`export var ${FALLBACK_EXPORT} = Object.assign({}, ${values.reverse().join(', ')});`)
}

/**
 * Writes the variables of the names that a module passes on, and the module that exports them.
 * `declaration` is the call that tells the runtime of them.
 */
function forwardedNames(
  id: string,
  tail: ModuleWriter,
  generation: Generation,
): { exports: ModuleWriter; declaration: string } {
  const { graph, idOf, setup } = generation
  const { list, open } = generation.forwards.get(id)!
  const tailId = generatedId('tail', id, setup.options.context)
  const from = (target: string): string => quote(directSpecifier(tail.proxyFor(target)))
  const exports = new ModuleWriter(generation, id).add(
    ...open.map((target) => `export * from ${from(target)};`),
  )
  passOnFallbacks(open, exports, generation)
  const getters: string[] = []
  const sets: string[] = []
  const isReadEarly = graph.isBelowCycle(id)

  list.forEach(({ name, target, imported, origin, obstacle, isStarred, isDirect }, index) => {
    // By name, so that the bundler reports one that is missing.
    // Where `export *` goes both ways, Rollup would remember the name as missing here if it were asked there first.
    const variable = tail.importModule(isStarred ? id : tail.proxyFor(target), imported ?? '*')
    const own = `${isReadEarly ? STAND_IN : ''}forward${index}`
    getters.push(`() => ${variable}`)
    if (obstacle) {
      const [source, original] = isDirect ? [origin!.module, origin!.name] : [target, imported]
      const clause = original
        ? `{ ${exportName(original)} as ${exportName(name)} }`
        : `* as ${exportName(name)}`
      if (!isStarred) exports.add(`export ${clause} from ${from(source)};`)
    } else {
      tail.add(
        isReadEarly
          ? `export function ${own}(...values) { return ${variable}.apply(this, values) }`
          : `export var ${own};`,
      )
      sets.push(`${own} = values[${index}];`)
      exports.add(`export { ${own} as ${exportName(name)} } from ${quote(tailId)};`)
    }
  })

  const sources = list.flatMap(({ origin }) => (origin ? [...origin.through.slice(1), origin] : []))
  const exposed = [...new Set(sources.map(({ module }) => module))]
    .filter((source) => graph.modules.get(source)!.exposed)
    .map(idOf)
  const values = [
    quote(idOf(id)),
    quote(list.map(({ name }) => name)),
    `[${getters.join(', ')}]`,
    `(values) => { ${sets.join(' ')} }`,
    quote(exposed),
  ]
  return { exports, declaration: `${tail.host('forwards')}(${values.join(', ')});` }
}

/** For a function of a module that has yet to run. Across a cycle of chunks that are not ES modules, it is missing. */
const callIfHoisted = (name: string, value = ''): string =>
  `if (typeof ${name} === 'function') ${name}(${value});`

/** Gives a fork the same view of its imports as the original has, when a cycle uses it before it has run. */
function earlyImports(
  id: string,
  tail: ModuleWriter,
  { build, graph, rows, idOf, pathTo }: Generation,
): string[] {
  const modules = build.exposed.get(id)!.imports.flatMap(({ kind, target, names }) => {
    if (kind !== 'static' || target === id || !graph.exports.hasRecord(target)) return []
    const getters = rows
      .get(target)!
      .exports.filter((name) => names?.includes(name) ?? true)
      .map(
        (name) =>
          `${exportName(name)}: () => ${pathTo(target, name).reduce(member, tail.importModule(target, '*'))}`,
      )
    return getters.length > 0 ? `${quote(idOf(target))}: { ${getters.join(', ')} }` : []
  })
  return modules.length > 0
    ? [`${tail.host('linkImports')}(${quote(idOf(id))}, { ${modules.join(', ')} });`]
    : []
}

/** Lets a fork hand on the very namespace objects that its original does. */
function listNamespaces(id: string, tail: ModuleWriter, { build, graph, idOf }: Generation): void {
  const { outline, imports } = build.exposed.get(id)!
  const { imports: entries, indirectExports } = outline.record
  const requests = [...entries, ...indirectExports].flatMap(({ request, imported }) =>
    imported === undefined ? request : [],
  )
  for (const { kind, request, names, target } of imports) {
    if (kind !== 'static' || names || !requests.includes(request) || !graph.exports.hasRecord(target))
      continue
    const list = `${tail.host('runtime')}.namespaces`
    tail.add(`(${list} = ${list} || {})[${quote(idOf(target))}] = () => ${tail.importModule(target, '*')};`)
  }
}

function esModules(module: GraphModule, generation: Generation): Written {
  const { id, imports } = module
  const { graph, placement, setup, idOf } = generation
  const named = (role: Role, owner = id): string => generatedId(role, owner, setup.options.context)
  const { outline, awaits } = module.exposed!
  const locals = sortedLocals(outline.record).map(({ exported }) => exported)
  const head = new ModuleWriter(generation, id)
  const tail = new ModuleWriter(generation, id)
  const written: Written = [
    [named('head'), head],
    [named('tail'), tail],
  ]
  const isCyclic = graph.cycleOf(id).size > 0
  const hasForwards = generation.forwards.has(id)
  const [first] = locals
  // An override of it may be asynchronous, and the module has no `await` of its own to wait for that with.
  // A build gets that `await` in its chunk.
  const tailAwaits = setup.bundler === 'browser' && graph.isAsync(id) && !awaits && first !== undefined
  const hasPeers = graph.cycleOf(id).size > 1
  const repeated =
    hasForwards || tailAwaits || repeatsImports(module, generation)
      ? imports.filter((other) => other !== id)
      : []

  head.host('esm')
  tail.import(named('head'))
  if (placement.groups.has(id)) {
    const group = new ModuleWriter(generation, id)
    for (const imported of repeated) group.importModule(imported)
    written.push([named('provide'), group.provide(placement.groups.get(id)!)])
    tail.import(named('provide'))
  }
  for (const imported of repeated) tail.importModule(imported)

  const declarations = graph.isBelowCycle(id) ? earlyImports(id, tail, generation) : []
  if (hasForwards) {
    const { exports, declaration } = forwardedNames(id, tail, generation)
    written.push([named('exports'), exports])
    if (hasPeers) {
      declarations.push(declaration)
      head.add(callIfHoisted(head.import(named('tail'), 'declare')))
    }
    tail.add(hasPeers ? 'declare();' : declaration)
  }
  // A function, so that a cycle can call it before the tail has run.
  tail.add(
    declarations.length > 0
      ? `export function declare() { if (declare.isDone) return; declare.isDone = true; ${declarations.join(' ')} }`
      : 'export function declare() {}',
  )

  const isPrimed = hasPeers && first !== undefined
  const hasNames = hasForwards || generation.rows.get(id)!.exports.length !== locals.length
  const localNames = hasNames ? quote(locals) : 0
  const needsCode = isPrimed || tailAwaits
  const hoist = needsCode || graph.isBelowCycle(id) ? head.host('hoist') : undefined
  const hoisting = hoist
    ? `if (given[2]) given[2](); return ${hoist}(${quote(idOf(id))}, ${localNames}, code = given, ...call)`
    : ''
  head.add('export var code;', `export function early(given, ...call) { ${hoisting} }`)
  if (needsCode) head.add(`if (!code) ${callIfHoisted(head.importModule(id, first), hoist)}`)
  declareRow(head, id, generation)
  const values = [
    quote(idOf(id)),
    ...(hasNames || isCyclic ? [localNames] : []),
    ...(isCyclic ? [Number(mayWait(id, generation))] : []),
    ...(isPrimed ? ['code'] : []),
  ]
  head.add(`export var run = ${head.host('esm')}(${values.join(', ')});`)

  const { groups, registrations } = placement.own.get(id)!
  tail.provide(registrations)
  listNamespaces(id, tail, generation)
  for (const group of groups) tail.import(named('provide', group))
  for (const entry of placement.entries) if (entry.routesAt === id) declareRoutes(head, entry, generation)
  if (tailAwaits)
    tail.add(`await ${tail.import(named('head'), 'run')}(...${tail.import(named('head'), 'code')});`)
  return written
}

export function generate(generation: Generation): Map<string, string> {
  const { modules, exposed } = generation.graph
  const written = [
    ...runtimeModules(generation),
    ...routeModules(generation),
    ...[...modules.values()]
      .filter((module) => module.entryForm)
      .flatMap((entry) => entryModules(entry, generation)),
    ...exposed.flatMap((module) =>
      (module.exposed!.form === 'esm' ? esModules : valueModules)(module, generation),
    ),
  ]
  return new Map(written.map(([id, text]) => [id, String(text)]))
}
