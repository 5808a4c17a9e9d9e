/** What the loader does to exposed, shared and kept modules. It notes what they import and export, and adds pins. */
import type { LoaderContext } from 'webpack'
import { OverridesError } from '../../../common/errors.js'
import { JSON_OUTLINE, readOutline } from '../../../analysis/outline.js'
import type { Selection } from '../../../options/selection.js'
import { sourceHash } from '../../../manifest/write.js'
import { parse } from '../../../analysis/parse.js'
import { readToolchainEffects, withProvided } from '../../../manifest/record/toolchain-effects.js'
import { providedNames } from '../record/provided-names.js'
import type { WebpackLike } from '../bundler.js'
import { ImportPinner } from './import-pins.js'
import { LINK_FILE } from '../../link-file.js'
import { NOTES, type LoaderNotes, type LoaderOptions } from './loader-protocol.js'
import { PINS_MARK, appendPins, escapeRequires, pin } from './pins.js'
import { remember } from '../../../common/remember.js'

type Context = LoaderContext<unknown>

interface Settings {
  bundler: WebpackLike
  selection: Selection
  pinnerFor(loader: Context): ImportPinner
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

/** Nothing if an earlier loader has made a script of it already. */
function jsonAsScript({ loaders }: Context, text: string): string | undefined {
  try {
    return `module.exports = JSON.parse(${JSON.stringify(JSON.stringify(JSON.parse(text)))})`
  } catch (error) {
    if (loaders.length > 1) return undefined
    throw new OverridesError(`This file is not valid JSON: ${(error as Error).message}.`)
  }
}

async function transform(
  loader: Context,
  content: Buffer,
  { bundler, selection, pinnerFor }: Settings,
): Promise<string | undefined> {
  const file = loader.resourcePath
  // A child compiler's output has no runtime.
  if (loader._compiler!.isChild() || !loader._module!.type.startsWith('javascript/')) return undefined

  let code = content.toString().replace(/^\uFEFF/, '')
  // vue-loader repeats a file's loaders in the requests for its blocks.
  if (code.includes(PINS_MARK)) return undefined

  const isLink = LINK_FILE.test(file)
  if (isLink)
    code = `${file.endsWith('.cjs') ? 'exports.' : 'export var '}linked = __webpack_module__.overrides`
  const exposed = !isLink && selection.expose.matches(file)
  const shared = !isLink && selection.shared.matches(file)
  const notes: LoaderNotes = { whole: exposed || shared, shared }
  const json = file.endsWith('.json') ? jsonAsScript(loader, code) : undefined
  const pins: string[] = []
  code = json ?? code

  if (exposed) {
    const parsed = json ? undefined : parse(code)
    // The parser recovers from lesser faults, such as a `return` at the top level.
    if (parsed && parsed.errors.length > 0 && parsed.program.body.length === 0) {
      const cause = parsed.errors[0]!.message
      loader.emitWarning(
        new OverridesError(
          `This file is not exposed, as it is not valid JavaScript after its loaders: ${cause}.`,
        ),
      )
      return undefined
    }
    const outline = parsed ? readOutline(code, parsed) : { ...JSON_OUTLINE }
    if (loader._module!.type === 'javascript/esm') outline.type = 'esm'
    const hash = sourceHash(file, code)
    const effects =
      parsed && readToolchainEffects({ file, code, program: parsed.program, outline }, providedNames(loader))
    outline.dependencies = withProvided(outline.dependencies, effects)
    if (outline.dependencies.some(({ kind }) => kind === 'require'))
      code = escapeRequires(code, parsed!.program)

    const { pins: importPins, ...found } = await pinnerFor(loader).pin(loader, outline.dependencies)
    pins.push(...importPins)
    notes.exposed = { hash, outline, effects, ...found }
  }

  if (!bundler.optOut)
    pins.push(pin((notes.self = selfRequest(loader)), notes.whole ? undefined : ['__esModule']))
  loader._module!.buildInfo![NOTES] = notes
  return appendPins(code, pins)
}

export function createTransform(
  bundler: WebpackLike,
  selection: Selection,
  context: string,
): LoaderOptions['transform'] {
  const pinners = new WeakMap<object, ImportPinner>()
  const pinnerFor = (loader: Context): ImportPinner =>
    remember(pinners, loader._compilation!, () => new ImportPinner(loader, bundler, selection, context))
  return (loader, content) => transform(loader, content, { bundler, selection, pinnerFor })
}
