/** Where this compiler's result would differ from what the app's own toolchain makes of a file. */
import { mediaTypeOf } from '../../common/asset-types.js'
import { SCRIPT_EXTENSION } from '../../ids/logical-path.js'
import { extensionOf } from '../paths.js'
import { allWords } from '../../manifest/record/words.js'
import { asWarning, errorAt, positionAt, START } from '../diagnostics.js'
import type { ScriptScan } from '../read/script-scan.js'
import { locate, type Script } from '../read/transpile.js'
import { isJsxTag } from '../read/uses.js'
import type { Unit } from '../read/unit.js'
import type { AppModule, Release } from '../release.js'
import type { Diagnostic } from '../types.js'
import type { Edge } from './graph.js'

export const USE_PROJECT = "Compile it with --project, which runs the app's own loaders and plugins"

const listed = (words: string[]): string =>
  words
    .slice(0, 4)
    .map((word) => `"${word}"`)
    .join(', ') + (words.length > 4 ? ' and more' : '')

function describeDifference(
  file: string,
  source: string,
  subject: string,
  removes: string[],
  adds: string[],
): Diagnostic[] {
  const changes = [
    removes.length && `takes out ${listed(removes)}`,
    adds.length && `puts in ${listed(adds)}`,
  ].filter(Boolean)
  if (!changes.length) return []
  const offset = removes[0] === undefined ? -1 : source.indexOf(removes[0])
  const message =
    `A loader or plugin of the app's changes ${subject}: it ${changes.join(', and ')}. This compiler does not, so the result may differ.\n` +
    `${USE_PROJECT}, or wrap the original (eject --wrap).`
  return [asWarning(errorAt('differs', file, offset < 0 ? START : positionAt(source, offset), message))]
}

/** A plugin such as SVGR makes a component of an SVG file, and this compiler makes a URL. */
export function findPicturesAsComponents(
  { file }: Unit,
  text: Script,
  { references }: ScriptScan,
  edges: Edge[],
): Diagnostic[] {
  return edges.flatMap(({ request, specifier, target }) => {
    const { unit, module } = target
    const isPicture = unit
      ? mediaTypeOf(unit.file) && unit.prepared?.kind !== 'script' && !unit.hasFailed
      : module.replaceable
    const use =
      isPicture && references.find(([node, binding]) => binding.request === request && isJsxTag(node))
    if (!use) return []
    const message = `"${specifier}" is a URL here, not a component.\n${USE_PROJECT}, or show it with <img>.`
    return errorAt('differs', file, locate(text, use[0].start), message)
  })
}

/** An exposed SVG file that imports something has been made a component. */
export function findReplacedComponent({ file, original, prepared }: Unit): Diagnostic[] {
  if (prepared || !Object.keys(original?.imports ?? {}).length) return []
  const message = `The app's build makes a component of "${original!.path}", and this compiler would make a URL.\n${USE_PROJECT}.`
  return [errorAt('differs', file, START, message)]
}

/** A hook that compiles a single-file component must hand back its styles too, or put them in the code. */
export function findLostStyles({ file, source, content, prepared }: Unit): Diagnostic[] {
  const start = /\.(?:vue|svelte)$/.test(file) && !prepared ? source.search(/<style[\s>]/) : -1
  const property = start >= 0 && /\{\s*([\w-]+):/.exec(source.slice(start))?.[1]
  if (!property || content?.kind !== 'script' || content.css || content.text.code.includes(`${property}:`))
    return []
  const message = `The transform left out these styles.\n${USE_PROJECT}, or have the transform return { code, css }.`
  return [asWarning(errorAt('differs', file, positionAt(source, start), message))]
}

/** For a fork that is still the original's text. */
export function differenceOfFork(
  file: string,
  { path, source = '', toolchain = {} }: AppModule,
): Diagnostic[] {
  if (!SCRIPT_EXTENSION.test(file) && !/\.(?:json|svg)$/.test(file)) {
    const message = `This compiler does not read ${extensionOf(file) || 'such'} files.\n${USE_PROJECT}, or wrap the original (eject --wrap).`
    return [asWarning(errorAt('differs', file, START, message))]
  }
  return describeDifference(file, source, `"${path}"`, toolchain.removes ?? [], toolchain.adds ?? [])
}

export function findJsonDifferences({ file, source, original, forkedFrom }: Unit): Diagnostic[] {
  const { removes = [], adds = [] } = original?.toolchain ?? {}
  const missing = forkedFrom === undefined ? [] : adds.filter((word) => !source.includes(word))
  return describeDifference(
    file,
    source,
    `"${original?.path}"`,
    removes.filter((word) => source.includes(word)),
    missing,
  )
}

/**
 * It looks at the compiled file, so it falls silent once the author has taken out what needed the plugin, or the
 * `transform` hook does the plugin's work.
 */
export function findDifferences(
  unit: Unit,
  { program }: Script,
  edges: Edge[],
  release: Release,
): Diagnostic[] {
  const { file, source, original } = unit
  const { removes = [], adds = [] } = original?.toolchain ?? {}
  const suspects = new Set([...removes, ...release.directives])
  if (!suspects.size && !adds.length) return []
  const words = allWords(program)
  const wraps = !unit.forkedFrom && edges.some(({ target }) => target.module === original)
  const kept = [...suspects].filter((word) => words.has(word) && (!wraps || release.directives.has(word)))
  const missing = wraps ? [] : adds.filter((word) => !words.has(word))
  const isOwn = missing.length > 0 || kept.some((word) => removes.includes(word))
  return describeDifference(file, source, isOwn ? `"${original!.path}"` : 'code like this', kept, missing)
}
