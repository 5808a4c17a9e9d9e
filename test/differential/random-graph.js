// Random module graphs that are valid ES: a module reads, as it loads, only what is initialised by then.
import fc from 'fast-check'

const SIZE = 7
const NODES = [...Array(SIZE).keys()]

const DEFAULTS = [
  (n) => `export default function () { return 'd${n}' }`,
  (n) => `export default function named() { return 'd${n}' }`,
  (n) => `export default async function* () { yield 'd${n}' }`,
  (n) => `export default class { toString() { return 'd${n}' } }`,
  (n) => `export default class Named { static self = Named; toString() { return 'd${n}' } }`,
  (n) => `export default /* a copy */ (n${n})`,
  (n) => `export { n${n} as default }`,
  (n) => `export default { label: 'd${n}' }`,
]
const MUTATIONS = [
  (n) => `${n}++`,
  (n) => `${n} += 2`,
  (n) => `;[${n}] = [${n} + 3]`,
  (n) => `;({ next: ${n} = 0 } = { next: ${n} + 4 })`,
  (n) => `for (${n} of [${n} + 5]) continue`,
  (n) => `${n} &&= ${n} * 2`,
]
const IMPORTS = [
  'named',
  'named',
  'namespace',
  'bare',
  'forward',
  'import and export',
  'star',
  'star',
  'star as',
  'lazy',
]

/** How a module's text ends. None has a semicolon or a line break, so whatever a tool appends must bring its own. */
const ENDINGS = [
  () => '',
  (n) => `const last${n} = function () { return 'last' }\nexport { last${n} }`,
  (n) => `export const last${n} = () => log`,
  (n) => `export let last${n} = log // a comment`,
]

/** What else a module does: its imports, and the expressions that it reads as it loads and later. */
const EXTRAS = {
  nothing: () => ({}),
  commonjs: (folder) => ({
    imports: [`import legacy, { tally } from '../${folder}/legacy.cjs'`],
    early: ['tally()'],
    late: ['legacy.calls', 'legacy.sees'],
  }),
  'bare commonjs': (folder) => ({ imports: [`import '../${folder}/legacy.cjs'`] }),
  json: (folder) => ({
    imports: [`import data from '../${folder}/data.json'`],
    early: ['data.list.length', 'data.word', 'data.default'],
  }),
  'JSON namespace': (folder) => ({
    imports: [`import * as json from '../${folder}/words.json'`],
    late: ['[json][0].default.yes'],
  }),
  // What a fork could see and its original could not.
  surroundings: (_, { meta }) => ({
    early: ['typeof this', 'typeof define', ...(meta ? ['typeof import.meta.url'] : [])],
  }),
  // The build replaces this text, as a loader or a plugin would.
  transformed: () => ({ early: [`'${BEFORE_TRANSFORM}'`] }),
}

export const BEFORE_TRANSFORM = 'as written'

const sometimes = (times) => fc.nat(times - 1).map((roll) => roll === 0)

const graph = fc.tuple(
  ...NODES.map((node) =>
    fc.record({
      exposed: sometimes(3).map((hidden) => !hidden),
      edges: fc.uniqueArray(
        fc.record({
          // Mostly forwards, so that not every graph is one great cycle.
          to: fc.oneof(
            { arbitrary: fc.constantFrom(...NODES.slice(Math.min(node + 1, SIZE - 1))), weight: 4 },
            fc.constantFrom(...NODES),
          ),
          kind: fc.constantFrom(...IMPORTS),
        }),
        { selector: ({ to }) => to, minLength: node < 2 ? 2 : 0, maxLength: 3 },
      ),
      form: fc.nat(DEFAULTS.length - 1),
      mutation: fc.nat(MUTATIONS.length - 1),
      awaits: sometimes(6),
      importsLast: sometimes(4),
      extra: fc.constantFrom('nothing', 'nothing', ...Object.keys(EXTRAS)),
      ending: fc.nat(ENDINGS.length - 1),
    }),
  ),
)

export const randomGraphs = (seed, count) => fc.sample(graph, { seed, numRuns: count, unbiased: true })

const SHOW = `globalThis.show = (value) =>
  typeof value === 'function' ? (/^class/.test(value) ? String(new value()) : String(value())) : JSON.stringify(value)`

const staticEdges = ({ edges }) => edges.filter(({ kind }) => kind !== 'lazy')

function isCyclic(nodes, n) {
  const reached = new Set(staticEdges(nodes[n]).map(({ to }) => to))
  for (const other of reached) for (const { to } of staticEdges(nodes[other])) reached.add(to)
  return reached.has(n)
}

/**
 * Bundlers keep the order of modules within a chunk only. Where `import()` meets top-level await, or must be
 * inlined, any change to the graph can change how they split it, and they are often wrong without the plugin.
 */
export const hasFixedOrder = (nodes, format) =>
  !nodes.some(({ edges }) => edges.some(({ kind }) => kind === 'lazy')) ||
  format === 'cjs' ||
  (format === 'es' && !nodes.some(({ awaits }) => awaits))

/** The graph's files under `folder`. Its main.js sets `app`. Options leave out what some formats cannot have. */
export function filesOf(nodes, folder, { awaits = true, meta = true } = {}) {
  const pathOf = (n) => `${nodes[n].exposed ? 'exposed' : 'hidden'}/m${n}.js`
  const statics = (n) => staticEdges(nodes[n])

  /** The modules whose `c`, `f`, `n` and `bump` a module exports. */
  function origins(n, seen = new Set()) {
    if (seen.has(n)) return []
    seen.add(n)
    const passed = statics(n).flatMap(({ to, kind }) =>
      kind === 'star' ? origins(to, seen) : kind === 'forward' || kind === 'import and export' ? to : [],
    )
    return [...new Set([n, ...passed])]
  }
  /** For each module that runs at the start, those that have run before it. */
  const before = new Map()
  const begunBy = new Map()
  const begun = new Set()
  ;(function run(n) {
    if (begun.has(n)) return
    begun.add(n)
    for (const { to } of statics(n)) run(to)
    before.set(n, new Set(before.keys()))
    begunBy.set(n, new Set(begun))
  })(0)

  const files = {}
  nodes.forEach(({ edges, form, mutation, extra, ending, importsLast, ...node }, n) => {
    const [imports, early, late, seen, calls] = [[], [], [], [], []]
    for (const { to, kind } of edges) {
      const from = `'../${pathOf(to)}'`
      const list = `{ c${to}, f${to}, n${to}, bump${to} }`
      const use = (read, origin) => {
        early.push(`${read(`f${origin}`)}()`)
        if (origin > n) calls.push(`${read(`f${origin}`)}()`)
        if (before.get(n)?.has(origin)) early.push(read(`c${origin}`), read(`n${origin}`))
        late.push(read(`c${origin}`), `${read(`bump${origin}`)}()`, read(`n${origin}`))
        // A function of a module that the bundle has not even started on is a stand-in, which only calls it.
        if (!begunBy.get(n)?.has(origin)) return
        late.push(`seen.includes(${read(`f${origin}`)})`)
        seen.push(read(`f${origin}`))
      }
      // Rollup never finishes a build in which a module imports its own re-export.
      const isOwnReexport = (origin) => origin !== n && origins(n).includes(origin) && origins(to).includes(n)
      const readable = to === n ? [n] : origins(to).filter((origin) => !isOwnReexport(origin))
      if (kind === 'named') {
        const names = readable.flatMap((origin) => ['c', 'f', 'n', 'bump'].map((name) => name + origin))
        imports.push(`import d${to}, { ${names.map((name) => `${name} as ${name}_${to}`)} } from ${from}`)
        for (const origin of readable) use((name) => `${name}_${to}`, origin)
        late.push(`show(d${to})`)
      } else if (kind === 'namespace' && to !== n) {
        imports.push(`import * as ns${to} from ${from}`)
        for (const origin of readable) use((name) => `ns${to}.${name}`, origin)
        late.push(`Object.keys(ns${to}).sort().join()`)
      } else if (kind === 'lazy') {
        late.push(
          `await import(${from}).then((module) => [Object.keys(module).sort().join(), module.bump${to}(), module.n${to}, show(module.default)])`,
        )
        late.push(`await (await import(${from})).read${to}()`)
      } else if (to === n || kind === 'bare') imports.push(`import ${from}`)
      else if (kind === 'forward') imports.push(`export ${list} from ${from}`)
      else if (kind === 'import and export') imports.push(`import ${list} from ${from}`, `export ${list}`)
      else imports.push(`export * ${kind === 'star' ? '' : `as all${to} `}from ${from}`)
      if (kind === 'named') {
        imports.push(`import { read${to} as next${to} } from ${from}`)
        late.push(`await next${to}()`)
      }
    }
    const more = EXTRAS[extra](n % 2 ? 'exposed' : 'hidden', { meta })
    imports.push(...(more.imports ?? []))
    early.push(...(more.early ?? []))
    late.push(...(more.late ?? []))

    const body = [
      `const seen = [${seen}]`,
      `export const c${n} = 'c${n}'`,
      `export let n${n} = 1`,
      `log.push(['m${n}', ${early}].join())`,
      // Rollup cannot keep the order of a cycle that a module with top-level await imports lazily.
      node.awaits && awaits && !edges.some(({ to, kind }) => kind === 'lazy' && isCyclic(nodes, to))
        ? `log.push(await Promise.resolve('m${n} has waited'))`
        : '',
      // A cycle can call this before the modules that it calls have even begun.
      `export function f${n}() { return ['f${n}', ${calls.slice(0, 1)}].join('') }`,
      `function bump${n}() {\n${MUTATIONS[mutation](`n${n}`)}\nreturn n${n} }`,
      `export { bump${n} }`,
      DEFAULTS[form](n),
      // An `import()` that only the exposed build keeps would give it other chunks, and so another order.
      `globalThis.kept = read${n}`,
      `let isRead`,
      `export async function read${n}() { if (isRead) return; isRead = true; return [${late}] }`,
    ]
    files[`${folder}/${pathOf(n)}`] = [
      ...(importsLast ? [...body, ...imports] : [...imports, ...body]),
      ENDINGS[ending](n),
    ]
      .join('\n')
      .trimEnd()
  })

  for (const place of ['exposed', 'hidden']) {
    files[`${folder}/${place}/data.json`] = '{ "word": "json", "list": [1, 2], "default": "a key" }'
    files[`${folder}/${place}/words.json`] = '{ "yes": "ja" }'
    files[`${folder}/${place}/legacy.cjs`] = `log.push('${place} legacy')
      exports.sees = [this === exports, typeof module.exports].join()
      exports.calls = 0
      exports.tally = () => ++exports.calls`
  }
  return {
    ...files,
    [`${folder}/main.js`]: `import * as first from './${pathOf(0)}'
      log.push('main')
      ${SHOW}
      globalThis.app = async () => [Object.keys(first).sort(), await first.read0(), show(first.default)]`,
  }
}
