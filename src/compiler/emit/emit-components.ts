import type { MagicString } from 'magic-string'
import { findComponents, writeRebindings } from '../../analysis/components.js'
import { readModuleRecord } from '../../analysis/module-record.js'
import type { Program } from '../../analysis/syntax-tree.js'
import type { Edge } from '../link/graph.js'
import type { Script } from '../read/transpile.js'
import type { Unit } from '../read/unit.js'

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
