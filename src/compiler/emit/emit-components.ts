import type { MagicString } from 'magic-string'
import { findComponents, writeRebindings } from '../../analysis/components.js'
import { readModuleRecord } from '../../analysis/module-record.js'
import type { Program } from '../../analysis/syntax-tree.js'
import { findVueComponents, findVueRebindings } from '../../analysis/vue-components.js'
import { findInlineTemplate, signatureOf, writeBindings } from '../../analysis/vue-state.js'
import { fingerprint } from '../fingerprint.js'
import type { Edge, FolderGraph } from '../link/graph.js'
import type { Script } from '../read/transpile.js'
import type { Unit } from '../read/unit.js'
import type { AppModule } from '../release.js'
import type { ScriptData } from '../script-host/script-data.js'
import { reach } from './reach.js'

/** Whether the app holds stand-ins for what an override exports. */
export function hasComponents({ file, original, content }: Unit, framework?: string): boolean {
  if (!framework || !original || content?.kind !== 'script' || content.scan.commonjs) return false
  const program = content.text.program as unknown as Program
  const record = readModuleRecord(program)
  const names =
    framework === 'vue' ? findVueComponents(program, record, file) : findComponents(program, record).exported
  return names.length > 0
}

export function ownNamesOf({ content }: Unit): string[] | undefined {
  if (content?.kind !== 'script' || content.scan.commonjs) return undefined
  return [...content.scan.exports].flatMap(([name, local]) =>
    local && typeof local === 'object' ? [] : name,
  )
}

/** What a script tells the layer that it brings. Nothing if it replaces no component, and so needs none. */
export function componentsFor(overrides: Unit[], library: AppModule): ScriptData['components'] {
  const rows = overrides.flatMap(({ original }) => {
    const { components, signature } = original!.live ?? {}
    return components ? [[original!.id, { components, signature }] as const] : []
  })
  return rows.length > 0 ? { library: library.id, rows: Object.fromEntries(rows) } : undefined
}

/** Makes a fork hold the same stand-ins and contexts as its original does in a build with `framework: 'react'`. */
export function declareComponents(unit: Unit, edges: Edge[], body: MagicString, scope: string): void {
  if (!unit.original) return
  const program = (unit.content as { text: Script }).text.program as unknown as Program
  const { rebindings } = findComponents(program, readModuleRecord(program))
  // A wrapper's original goes on running, so a private name that both have means two different things.
  const isWrapper = edges.some(
    ({ target, isOwnNamespace }) => target.module === unit.original && !isOwnNamespace,
  )
  writeRebindings(
    body,
    isWrapper ? rebindings.filter(({ name }) => !name.startsWith('#')) : rebindings,
    `${scope}.declare`,
  )
}

const fileOf = (unit: Unit): string => unit.prepared?.partOf ?? unit.file

/** Lets a single-file component's template run over the state of another version, and any other hold its stand-in. */
export function shareBindings(unit: Unit, body: MagicString, scope: string): void {
  const program = (unit.content as { text: Script }).text.program as unknown as Program
  const template = fileOf(unit).endsWith('.vue') && findInlineTemplate(program)
  if (template) writeBindings(body, template)
  else if (unit.original)
    writeRebindings(
      body,
      findVueRebindings(program, readModuleRecord(program), fileOf(unit)),
      `${scope}.declareForVue`,
    )
}

/** The code that a fork takes from the folder counts as its script, and the images as its template. */
export function signatureOfFork(unit: Unit, graph: FolderGraph): string[] | undefined {
  const signature = unit.original && unit.file.endsWith('.vue') ? signatureOf(unit.source) : undefined
  if (!signature) return undefined
  const imported = reach(unit, graph, ({ target }) => {
    const other = target.unit ?? graph.units.get(target.module.path)
    // Another override's components are stand-ins, which stay the same.
    return other?.original && other.file.endsWith('.vue') ? undefined : other
  }).filter((other) => fileOf(other) !== unit.file)
  const hashOf = (...kinds: string[]): string =>
    imported.map(({ content, source }) => (kinds.includes(content!.kind) ? fingerprint(source) : '')).join('')
  return [signature[0] + hashOf('script', 'json'), signature[1] + hashOf('asset')]
}
