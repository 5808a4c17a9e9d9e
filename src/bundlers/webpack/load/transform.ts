/** What the loader does to exposed, shared and kept modules. It reports what they import and export, and adds pins. */
import type { LoaderContext } from 'webpack'
import { OverridesError } from '../../../common/errors.js'
import { JSON_OUTLINE } from '../../../analysis/outline.js'
import type { Readings } from '../../../analysis/readings.js'
import type { Selection } from '../../../options/selection.js'
import { sourceHash } from '../../../manifest/write.js'
import { readJsonEffects } from '../../../manifest/record/toolchain-effects.js'
import type { WebpackLike } from '../bundler.js'
import { ImportPinner } from './import-pins.js'
import { jsonAsScript } from './json-script.js'
import { LINK_FILE } from '../../link-file.js'
import {
  REPORT_KEY,
  type LoaderInput,
  type LoaderReport,
  type LoaderOptions,
  type LoaderOutput,
} from './loader-protocol.js'
import { PINS_MARK, appendPins, pin } from './pins.js'
import { readScript } from './read-script.js'
import { remember } from '../../../common/remember.js'

type Context = LoaderContext<unknown>

interface Settings {
  bundler: WebpackLike
  selection: Selection
  readings: Readings
  pinnerFor(loader: Context): ImportPinner
}

/** Relative, as an absolute request would show in the output. */
function selfRequest({ utils, context, request, _module }: Context): string {
  // Reading Rspack's `matchResource` after a loader has called `importModule` can abort the process.
  const { type, rawRequest, userRequest } = _module!
  const matchResource = userRequest.includes('!=!') && userRequest.split('!=!')[0]
  // Naming the loaders gets the same ones even from rules that depend on the importer. But it also
  // switches off the rules that set a type, so a module with a type of its own is asked for as before.
  const [prefix, rest] =
    type === 'javascript/auto'
      ? ['!!', request]
      : [/^-?!+/.exec(rawRequest)?.[0] ?? '', userRequest.replace(/^.*!=!/, '')]
  const matched = matchResource ? `${utils.contextify(context, matchResource)}!=!` : ''
  return matched + prefix + utils.contextify(context, rest)
}

/** Nothing if an earlier loader has made a script of it already. */
function parseJson({ loaders }: Context, text: string): { value: unknown } | undefined {
  try {
    return { value: JSON.parse(text) }
  } catch (error) {
    if (loaders.length > 1) return undefined
    throw new OverridesError(`This file is not valid JSON: ${(error as Error).message}.`)
  }
}

async function transform(
  loader: Context,
  { content, tree }: LoaderInput,
  { bundler, selection, readings, pinnerFor }: Settings,
): Promise<LoaderOutput | undefined> {
  const file = loader.resourcePath
  const { type, buildInfo } = loader._module!
  const isJsonFile = file.endsWith('.json')
  const staysJson = type === 'json' && isJsonFile && !loader.resourceQuery && !!bundler.optOut
  // A child compiler's output has no runtime.
  if (loader._compiler!.isChild() || !(staysJson || type.startsWith('javascript/'))) return undefined

  let code = content.toString().replace(/^\uFEFF/, '')
  // vue-loader repeats a file's loaders in the requests for its blocks.
  if (!staysJson && code.includes(PINS_MARK)) return undefined

  const isLink = LINK_FILE.test(file)
  if (isLink)
    code = `${file.endsWith('.cjs') ? 'exports.' : 'export var '}linked = __webpack_module__.overrides`
  const exposed = !isLink && selection.expose.matches(file)
  const shared = !isLink && selection.shared.matches(file)
  const report: LoaderReport = { whole: exposed || shared, shared }
  const pins: string[] = []

  const json = isJsonFile && !bundler.optOut ? parseJson(loader, code) : undefined
  if (exposed && (staysJson || json)) {
    report.exposed = {
      hash: sourceHash(file, code),
      outline: JSON_OUTLINE,
      effects: readJsonEffects(file, code),
      followed: [],
      shared: [],
    }
  } else if (exposed) {
    const script = readScript(loader, { code, tree }, selection.framework, readings)
    if (!script) return undefined
    const { outline, effects } = script
    const {
      pins: importPins,
      dependencies,
      ...found
    } = await pinnerFor(loader).pin(loader, outline.dependencies)
    pins.push(...importPins)
    report.exposed = { hash: script.hash, outline: { ...outline, dependencies }, effects, ...found }
    ;({ code, tree } = script)
  }

  if (!bundler.optOut)
    pins.push(pin((report.self = selfRequest(loader)), report.whole ? undefined : ['__esModule']))
  buildInfo![REPORT_KEY] = report
  return staysJson ? undefined : appendPins(json ? jsonAsScript(json.value) : code, pins, tree)
}

export function createTransform(
  bundler: WebpackLike,
  selection: Selection,
  context: string,
  readings: Readings,
): LoaderOptions['transform'] {
  const pinners = new WeakMap<object, ImportPinner>()
  const pinnerFor = (loader: Context): ImportPinner =>
    remember(
      pinners,
      loader._compilation!,
      () => new ImportPinner(loader, bundler, selection, context, readings),
    )
  return (loader, input) => transform(loader, input, { bundler, selection, readings, pinnerFor })
}
