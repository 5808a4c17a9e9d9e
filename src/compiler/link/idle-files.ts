/** Files that have no effect, or less than their path promises. A misspelt name must not go unnoticed. */
import { mediaTypeOf } from '../../common/asset-types.js'
import { toLogicalPath } from '../../ids/logical-path.js'
import { asWarning, errorAt, START } from '../diagnostics.js'
import { toAppPath, toFolderPath } from '../paths.js'
import type { Unit } from '../read/unit.js'
import type { AppModule, Release } from '../release.js'
import { suggest } from '../suggest.js'
import type { Diagnostic } from '../types.js'
import type { FolderGraph } from './graph.js'
import type { Resolver } from './resolve.js'

const warning = (code: string, file: string, message: string): Diagnostic =>
  asWarning(errorAt(code, file, START, message))

const nearestTo = (file: string, modules: AppModule[]): string =>
  suggest(
    toLogicalPath(toAppPath(file)),
    modules.map(({ path }) => path),
  )
    .map(toFolderPath)
    .join(', ')

function whyUnmatched({ file, appModule }: Unit, { exposed, importable, manifest }: Release): string {
  if (mediaTypeOf(file)) {
    const names = nearestTo(
      file,
      importable.filter(({ replaceable }) => replaceable),
    )
    return (
      `No override or stylesheet uses this file, and it replaces no asset of release ${manifest.release}.\n` +
      (names && `The nearest that can be replaced are: ${names}. `) +
      'Use it from an override or a stylesheet, or expose a module that imports its URL and rebuild.'
    )
  }
  if (appModule) {
    return (
      `Release ${manifest.release} does not expose "${appModule.path}", and no override imports this file.\n` +
      "Add it to the plugin's `expose` option and rebuild."
    )
  }
  const names = nearestTo(file, exposed)
  return (
    `This file matches no exposed module of release ${manifest.release}, and no override imports it.\n` +
    (names ? `Rename it or delete it. The nearest exposed modules are: ${names}.` : 'Delete it.')
  )
}

/** No override imports this CSS module, so only the app's elements can have its classes. */
function deadClasses({ file, appModule }: Unit, classes: string[], { manifest }: Release): Diagnostic[] {
  const known = new Set(appModule?.exports?.map((name) => name.replaceAll('-', '').toLowerCase()))
  const isDead = (name: string): boolean =>
    !appModule?.importable ||
    (!appModule.open && !known.has('default') && !known.has(name.replaceAll('-', '').toLowerCase()))
  const dead = classes.filter(isDead).map((name) => `.${name}`)
  if (!dead.length) return []
  const message =
    `No override imports this file, and release ${manifest.release} gives overrides no such class: ${dead.join(', ')}.\n` +
    "Give it the path of one of the app's CSS modules, and add that to the plugin's `shared` option."
  return [errorAt('unmatched', file, START, message)]
}

/** Rollup, Rolldown and Vite bind some importers straight to an asset, and those see no replacement. */
function keptAsset(file: string, { keptBy = [] }: AppModule, { release, units }: FolderGraph): Diagnostic[] {
  return keptBy.flatMap((importer) => {
    const module = release.find(importer)
    if (module?.exposed && units.has(module.path)) return []
    const remedy = module?.exposed
      ? `It reads the file with new URL() or require(). Fork it too: eject ${module.path}`
      : "Add that file to the plugin's `expose` option and rebuild."
    return warning('no-effect', file, `${importer} keeps the original of this file.\n${remedy}`)
  })
}

function findPartlyIdle(graph: FolderGraph): Diagnostic[] {
  const imported = new Set([...graph.edges.values()].flat().map(({ target }) => target.unit))
  return [...graph.edges.keys()].flatMap((unit) => {
    const { content, appModule, original, file } = unit
    if (content?.kind === 'style')
      return imported.has(unit) ? [] : deadClasses(unit, content.scan.classes, graph.release)
    if (original) return keptAsset(file, original, graph)
    if (!appModule || unit.hasFailed) return []
    return warning(
      'unexposed',
      file,
      `"${appModule.path}" is not exposed, so only overrides see this file. The app keeps its own.`,
    )
  })
}

function findUnused({ units, edges, release }: FolderGraph, resolver: Resolver): Diagnostic[] {
  const used = new Set(
    [...units.values()].filter((unit) => edges.has(unit) || unit.isIncluded || unit.hasFailed),
  )
  if (used.size === units.size) return []
  // A search of the text also finds the files that are named for their types, or by a file that does not compile.
  const mentionedBy = (unit: Unit): Unit[] =>
    [...unit.source.matchAll(/\b(?:from|import|require)[\s(]*(['"])([^'"\n]+)\1/g)].flatMap(
      (match) => resolver.resolve(match[2]!, unit)?.unit ?? [],
    )
  for (const unit of used) for (const other of mentionedBy(unit)) used.add(other)
  const unused = [...units.values()].filter((unit) => !used.has(unit))
  // The helpers of a misnamed override are not at fault themselves.
  const helpers = new Set(unused.flatMap((unit) => mentionedBy(unit).filter((other) => other !== unit)))
  const roots = unused.filter((unit) => !helpers.has(unit))
  return (roots.length ? roots : unused).map((unit) =>
    errorAt('unmatched', unit.file, START, whyUnmatched(unit, release)),
  )
}

export const findIdleFiles = (graph: FolderGraph, resolver: Resolver): Diagnostic[] => [
  ...findPartlyIdle(graph),
  ...findUnused(graph, resolver),
]
