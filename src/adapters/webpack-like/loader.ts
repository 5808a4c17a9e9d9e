/** Runs last on exposed, shared and kept modules. It notes what they import and export, and adds pins. */
import { basename, isAbsolute, sep } from 'node:path'
import type { LoaderContext } from 'webpack'
import { sourceHash } from '../../core/manifest.js'
import { JSON_FACTS, readFacts, type ImportFact } from '../../core/module-facts.js'
import { select, type Selection } from '../../core/selection.js'
import { parse, type Node } from '../../core/syntax.js'
import { looksLikeBarrel } from './barrels.js'
import {
  LINK_FILE,
  LOADER,
  NOTES,
  type LoaderNotes,
  type LoaderOptions,
  type Part,
} from './loader-protocol.js'
import { PINS_MARK, appendPins, escapeRequires, partCode, pin } from './pins.js'

type Context = LoaderContext<LoaderOptions & { part?: string }>

const selections = new WeakMap<object, Selection>()
/** For one compilation: what each request resolves to, and whether each file is a barrel. */
const caches = new WeakMap<
  object,
  { files: Map<string, Promise<string | false>>; barrels: Map<string, boolean> }
>()

function remember<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = cache.get(key)
  if (value === undefined) cache.set(key, (value = make()))
  return value
}

const cacheOf = (loader: Context): NonNullable<ReturnType<typeof caches.get>> =>
  remember(caches, loader._compilation!, () => ({ files: new Map(), barrels: new Map() }))

function resolve(loader: Context, request: string): Promise<string | false> {
  return remember(cacheOf(loader).files, `${loader.context}\0${request}`, () =>
    loader
      .getResolve({ dependencyType: 'esm' })(loader.context, request)
      .then(
        (file) => file || false,
        () => false,
      ),
  ) as Promise<string | false>
}

/** `?` and `#` are legal in a file's name, and bundlers escape them with a NUL or a zero-width space. */
const ownFile = (loader: Context): string => {
  const path = loader.resource.slice(
    0,
    loader.resource.length - loader.resourceQuery.length - (loader.resourceFragment ?? '').length,
  )
  return `./${basename(path)}`
}

/** Relative, as an absolute request would show in the output. */
function selfRequest({ utils, context, request, _module }: Context): string {
  const { type, matchResource, rawRequest, userRequest } = _module!
  // Naming the loaders gets the same ones even from rules that depend on the importer. But it also
  // switches off the rules that set a type, so a module with a type of its own is asked for as before.
  const [prefix, rest] =
    type === 'javascript/auto'
      ? ['!!', request]
      : [/^-?!+/.exec(rawRequest)?.[0] ?? '', userRequest.replace(/^.*!=!/, '')]
  const matched = matchResource ? `${utils.contextify(context, matchResource)}!=!` : ''
  return matched + prefix + utils.contextify(context, rest)
}

/**
 * A pinned barrel would take every exposed module's names into the first chunk that needs any of them.
 * A part leaves each name where the bundler would have put it.
 */
async function partFor(
  loader: Context,
  selection: Selection,
  { request, names, attributes }: ImportFact,
): Promise<string | undefined> {
  if (!names?.length || request.includes('!')) return undefined
  const file = await resolve(loader, request)
  if (!file || selection.expose.matches(file) || selection.shared.matches(file)) return undefined
  if (!remember(cacheOf(loader).barrels, file, () => looksLikeBarrel(file))) return undefined
  const encode = (text: string): string => encodeURIComponent(text).replaceAll('!', '%21')
  const part = encode(JSON.stringify({ request, names, attributes } satisfies Part))
  return `!!${loader.utils.contextify(loader.context, LOADER)}?part=${part}!${ownFile(loader)}?overrides-part=${encode(request)}`
}

async function sharedRequests(loader: Context, selection: Selection, context: string): Promise<string[]> {
  // A module of a package need not be able to see the app's dependencies.
  const inApp =
    loader.resourcePath.startsWith(context + sep) &&
    !loader.resourcePath.includes(`${sep}node_modules${sep}`, context.length)
  const requests = await Promise.all(
    selection.sharedImports.map(async (request) => {
      if (isAbsolute(request)) return loader.utils.contextify(loader.context, request)
      return inApp || (await resolve(loader, request)) ? request : []
    }),
  )
  return requests.flat()
}

function jsonAsScript(text: string): string | undefined {
  try {
    return `module.exports = JSON.parse(${JSON.stringify(JSON.stringify(JSON.parse(text)))})`
  } catch {
    return undefined
  }
}

async function transform(loader: Context, content: Buffer): Promise<string | undefined> {
  const { options, importsItself, part } = loader.getOptions()
  if (part) return partCode(JSON.parse(part) as Part)
  const file = loader.resourcePath
  // A child compiler's output has no runtime.
  if (loader._compiler!.isChild() || !loader._module!.type.startsWith('javascript/')) return undefined

  let code = content.toString().replace(/^\uFEFF/, '')
  // vue-loader repeats a file's loaders in the requests for its blocks.
  if (code.includes(PINS_MARK)) return undefined

  const selection = remember(selections, options, () => select(options))
  const isLink = LINK_FILE.test(file)
  if (isLink)
    code = `${file.endsWith('.cjs') ? 'exports.' : 'export var '}linked = __webpack_module__.overrides`
  const exposed = !isLink && selection.expose.matches(file)
  const shared = !isLink && selection.shared.matches(file)
  const notes: LoaderNotes = { whole: exposed || shared, shared }
  const json = file.endsWith('.json') ? jsonAsScript(code) : undefined
  const pins: string[] = []
  code = json ?? code

  if (exposed) {
    const parsed = json ? undefined : parse(code)
    const sites: [Node, Node][] = []
    const facts = parsed ? readFacts(code, parsed, (call, parent) => sites.push([call, parent])) : JSON_FACTS
    if (loader._module!.type === 'javascript/esm') facts.type = 'esm'
    const hash = sourceHash(file, code)
    code = escapeRequires(code, sites)

    const extra = await sharedRequests(loader, selection, options.context)
    const statics = facts.imports.filter(({ kind }) => kind === 'static')
    // A script compiled for production must also run on a development build.
    for (const { request } of statics) {
      if (request.endsWith('/jsx-dev-runtime')) extra.push(request.replace('-dev-runtime', '-runtime'))
    }
    const partRequests = await Promise.all(
      statics.map((fact) => (extra.includes(fact.request) ? undefined : partFor(loader, selection, fact))),
    )
    const parts: Record<string, string> = {}
    statics.forEach(({ request, names, attributes }, index) => {
      const partRequest = partRequests[index]
      if (partRequest) parts[request] = partRequest
      pins.push(partRequest ? pin(partRequest) : pin(request, names, attributes))
    })
    pins.push(...extra.map((request) => pin(request)))
    notes.exposed = { hash, facts, parts, shared: extra }
  }

  if (importsItself) pins.push(pin((notes.self = selfRequest(loader)), notes.whole ? undefined : []))
  loader._module!.buildInfo![NOTES] = notes
  return appendPins(code, pins)
}

export default function overridesLoader(
  this: Context,
  content: Buffer,
  map?: string,
  meta?: Record<string, unknown>,
): void {
  const done = this.async()
  transform(this, content).then(
    // A syntax tree from an earlier loader would be used in place of the new code.
    (code) => (code === undefined ? done(null, content, map, meta as never) : done(null, code, map)),
    done,
  )
}

// Images and fonts that a pattern happens to match must pass through unchanged.
overridesLoader.raw = true
