/** Joins what a project's own toolchain made of a folder to the linker's graph. */
import { remember } from '../../common/remember.js'
import { asWarning, errorAt, isError, START } from '../diagnostics.js'
import { findConflict } from '../read/find-conflict.js'
import { isStyleFile, type Unit } from '../read/unit.js'
import { own } from '../release.js'
import type { Diagnostic, Prepared } from '../types.js'
import type { FolderGraph } from './graph.js'

const NO_CSS =
  "The app's config makes a script of this stylesheet, and no override imports it, so its rules go in as they are written.\n" +
  'Import it from an override to have it go through the toolchain.'

/** Adds the files that came from outside the folder, gives each file its prepared form, and returns those in use. */
export function attachPrepared(graph: FolderGraph, prepared: Prepared): Unit[] {
  const { release, units, diagnostics } = graph
  const inFolder = new Map([...units.values()].map((unit) => [unit.file, unit]))
  const added = new Map<string, Unit>()
  const unitNamed = (file: string): Unit =>
    inFolder.get(file) ??
    remember(added, file, () => {
      const { partOf = '', code = '' } = own(prepared.files, file) ?? {}
      return { file, source: inFolder.get(partOf)?.source ?? code, appModule: undefined, original: undefined }
    })

  diagnostics.push(...prepared.diagnostics)
  const imported = new Set(
    Object.values(prepared.files).flatMap(({ imports }) => Object.values(imports).map(({ file }) => file)),
  )
  const inUse = Object.entries(prepared.files).map(([file, made]) => {
    const unit = unitNamed(file)
    if (made.kind === 'script' && inFolder.has(file) && isStyleFile(file) && !imported.has(file)) {
      diagnostics.push(asWarning(errorAt('project', file, START, NO_CSS)))
      return unit
    }
    const targets = Object.entries(made.imports).map(
      ([specifier, { file: other, module }]) =>
        [
          specifier,
          other === undefined ? { module: release.modules.get(module)! } : { unit: unitNamed(other) },
        ] as const,
    )
    unit.prepared = { ...made, targets: new Map(targets), constants: prepared.constants }
    if (made.partOf) unitNamed(made.partOf).isIncluded = true
    return unit
  })
  for (const file of prepared.included ?? []) unitNamed(file).isIncluded = true

  // The toolchain has said why it made nothing of these. The portable reader would only add to that, and it is not known what they use.
  for (const unit of prepared.diagnostics.some(isError) ? [...inFolder.values(), ...added.values()] : [])
    unit.hasFailed = !unit.prepared && findConflict(unit.source) < 0

  // Stylesheets follow this order, and the folder's own have the last word.
  const ordered = [
    ...inUse.filter(({ file }) => added.has(file)).map((unit) => [unit.file, unit] as const),
    ...units,
  ]
  units.clear()
  for (const [key, unit] of ordered) units.set(key, unit)
  return [...[...inFolder.values()].filter(({ original }) => original), ...inUse]
}

/** Moves a diagnostic of a file's part to that file, and one of a module from outside the folder to the import of it. */
export function placeInFolder(diagnostic: Diagnostic, { units }: FolderGraph): Diagnostic | [] {
  const { partOf, origin } = units.get(diagnostic.file)?.prepared ?? {}
  if (partOf) return { ...diagnostic, file: partOf }
  if (!origin) return diagnostic
  // The app's own build lets the same things pass.
  if (!isError(diagnostic)) return []
  return {
    ...diagnostic,
    ...origin,
    message: `In ${diagnostic.file.replace('(app)/', '')}: ${diagnostic.message}`,
  }
}
