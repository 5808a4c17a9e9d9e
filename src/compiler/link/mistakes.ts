/** Overrides that compile, but cannot do what their author meant. */
import { SCRIPT_EXTENSION } from '../../ids/logical-path.js'
import { asWarning, errorAt, START } from '../diagnostics.js'
import type { ScriptScan } from '../read/script-scan.js'
import type { Edge } from './graph.js'
import { baseOf } from '../paths.js'
import { own, type Release } from '../release.js'
import { locate, type Text } from '../read/transpile.js'
import type { Diagnostic } from '../types.js'
import type { Unit } from '../read/unit.js'

/** A barrel gives the override itself, so a wrapper that takes its original from one would recurse for ever. */
function selfImports({ file, original }: Unit, text: Text, edges: Edge[]): Diagnostic[] {
  return edges.flatMap(({ request, specifier, target: { module } }) => {
    if (!request || !module || module === original) return []
    const asOriginal = own(original!.needs, module.path) ?? []
    return request.names
      .filter(
        ({ name, use }) =>
          use !== 'unused' && own(module.forwards, name) === original!.path && !asOriginal.includes(name),
      )
      .map(({ name, start }) => {
        const stem = baseOf(file).replace(SCRIPT_EXTENSION, '')
        const message = `"${name}" from "${specifier}" is this override itself, not its original.\nTo wrap the original, import it from "./${stem}".`
        return errorAt('self-import', file, locate(text, start), message)
      })
  })
}

/** What an override leaves out stays the original's, so one with only new names changes nothing. */
function missedExports({ file, original }: Unit, { exports, stars }: ScriptScan): Diagnostic[] {
  const wanted = original!.type === 'esm' && !original!.open ? (original!.exports ?? []) : []
  if (!wanted.length || !exports.size || stars.length || wanted.some((name) => exports.has(name))) return []
  const message =
    `This exports ${[...exports.keys()].join(', ')}, which "${original!.path}" does not, so it replaces nothing.\n` +
    `Export one of: ${wanted.join(', ')}.`
  return [asWarning(errorAt('no-effect', file, START, message))]
}

/** A fork may still pass such a name on, as its original does. */
function unreplaceableExports({ file, original }: Unit, { exports }: ScriptScan): Diagnostic[] {
  const names = (original!.unreplaceable ?? []).filter((name) => {
    const value = exports.get(name)
    if (value === undefined) return false
    return !value || typeof value === 'string' || !own(original!.imports, value.request.specifier)
  })
  if (!names.length) return []
  const message =
    `The app's modules will not see this ${names.map((name) => `"${name}"`).join(', ')}, as the bundler links them past "${original!.path}".\n` +
    "Override the module that declares it. The app's build prints a warning that says what to expose."
  return [asWarning(errorAt('no-effect', file, START, message))]
}

export function findDelayedEffects({ file, original }: Unit, { manifest }: Release): Diagnostic[] {
  const path = original?.path
  const delays = path && own(manifest.delays, path)
  if (!delays) return []
  const message =
    `"${path}" waits for a top-level await, and an override of it resumes a moment later than the original. So the statements of ${delays} can run after modules that they ran before.\n` +
    `If a module relies on them, make it import ${delays}.`
  return [asWarning(errorAt('order', file, START, message))]
}

/** The bundler leaves the name alone, so in a bundle for Node it is that of the bundle's file. */
function bundlesExports(
  { file, forkedFrom }: Unit,
  text: Text,
  { wrapperExports }: ScriptScan,
): Diagnostic[] {
  if (!wrapperExports || forkedFrom === undefined) return []
  const message =
    "An ES module has no `exports`. In a CommonJS bundle the original sees the bundle's own, and this fork does not.\n" +
    'Remove this use of it.'
  return [asWarning(errorAt('differs', file, locate(text, wrapperExports.start), message))]
}

export const findMistakes = (unit: Unit, text: Text, scan: ScriptScan, edges: Edge[]): Diagnostic[] =>
  unit.original
    ? [
        ...selfImports(unit, text, edges),
        ...missedExports(unit, scan),
        ...unreplaceableExports(unit, scan),
        ...bundlesExports(unit, text, scan),
      ]
    : []
