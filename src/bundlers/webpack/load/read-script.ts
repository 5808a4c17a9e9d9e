/** The part of the loader's work on an exposed script that depends on no other file. */
import type { LoaderContext } from 'webpack'
import { readOutline, type Outline } from '../../../analysis/outline.js'
import { parse } from '../../../analysis/parse.js'
import type { Readings } from '../../../analysis/readings.js'
import { OverridesError } from '../../../common/errors.js'
import {
  readToolchainEffects,
  withProvided,
  type ToolchainEffects,
} from '../../../manifest/record/toolchain-effects.js'
import { sourceHash } from '../../../manifest/write.js'
import type { Options } from '../../../options/options.js'
import { providedNames } from '../record/provided-names.js'
import { withFramework } from './framework.js'
import type { LoaderOutput } from './loader-protocol.js'
import { escapeRequires } from './pins.js'

type Context = LoaderContext<unknown>

export interface ExposedScript extends LoaderOutput {
  hash: string
  outline: Outline
  effects: ToolchainEffects
}

/** Gives the parser's message if it is not JavaScript. */
function read(
  loader: Context,
  { code, tree }: LoaderOutput,
  framework: Options['framework'],
): Omit<ExposedScript, 'hash'> | string {
  const parsed = parse(code)
  // The parser recovers from lesser faults, such as a `return` at the top level.
  if (parsed.errors.length > 0 && parsed.program.body.length === 0) return parsed.errors[0]!.message

  const outline = readOutline(code, parsed)
  if (loader._module!.type === 'javascript/esm') outline.type = 'esm'
  const compiled = { file: loader.resourcePath, code, program: parsed.program, outline }
  const effects = readToolchainEffects(compiled, providedNames(loader))
  outline.dependencies = withProvided(outline.dependencies, effects)
  const script = withFramework({ code, parsed, tree }, outline, loader.resource, framework)
  // A tree that was handed over holds positions in the text as it is.
  const escapes = !script.tree && outline.dependencies.some(({ kind }) => kind === 'require')
  return {
    outline,
    effects,
    code: escapes ? escapeRequires(script.code, script.parsed.program) : script.code,
    tree: script.tree,
  }
}

/** Nothing if it is not JavaScript. The answer is kept, as Rspack runs every loader again in a production rebuild. */
export function readScript(
  loader: Context,
  input: LoaderOutput,
  framework: Options['framework'],
  readings: Readings,
): ExposedScript | undefined {
  const hash = sourceHash(loader.resourcePath, input.code)
  const question = `exposed ${loader._module!.type} ${loader.request}`
  const readNow = (): ReturnType<typeof read> => read(loader, input, framework)
  const script = input.tree ? readNow() : readings.of(question, hash + input.code, readNow)
  if (typeof script !== 'string') return { ...script, hash }
  loader.emitWarning(
    new OverridesError(
      `This file is not exposed, as it is not valid JavaScript after its loaders: ${script}.`,
    ),
  )
  return undefined
}
