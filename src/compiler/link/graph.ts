/** A folder once it is linked: its files, and where each import leads. */
import { mediaTypeOf } from '../../common/asset-types.js'
import type { Request } from '../read/script-scan.js'
import type { Unit } from '../read/unit.js'
import type { Release } from '../release.js'
import type { Diagnostic } from '../types.js'
import type { Target } from './resolve.js'

export interface Edge {
  /** Stylesheets' `url()` and `@import` have none. */
  request?: Request
  specifier: string
  target: Target
  /** A fork imports itself as its original did. Any other override's own path gives the original. */
  isOwnNamespace?: boolean
}

export interface FolderGraph {
  release: Release
  /** Every file, by logical path. */
  units: Map<string, Unit>
  /** The files in use, and what each imports. */
  edges: Map<Unit, Edge[]>
  diagnostics: Diagnostic[]
}

/** Adds an import, and puts the file that it leads to in use. */
export function connect({ edges }: FolderGraph, unit: Unit, edge: Edge): void {
  edges.get(unit)!.push(edge)
  if (edge.target.unit && !edges.has(edge.target.unit)) edges.set(edge.target.unit, [])
}

export const isAsset = ({ unit, module }: Target): boolean =>
  unit ? !!mediaTypeOf(unit.file) : !!module.importable && (module.type === 'asset' || !!module.replaceable)

export const isAsyncEdge = ({ request, target }: Edge, async: Set<Unit>): boolean =>
  request?.kind === 'import' && (target.unit ? async.has(target.unit) : !!target.module.async)
