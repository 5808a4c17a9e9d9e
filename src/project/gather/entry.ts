import type { Position } from '../../compiler/diagnostics.js'
import type { ResolvedModule } from '../drivers/driver.js'
import type { Copy } from './copy.js'

/** The import in the folder that a module is there for. */
export interface Origin extends Position {
  file: string
}

/** A module on its way into the script. */
export interface Entry {
  /** Its key among the prepared files. */
  name: string
  module: ResolvedModule
  origin: Origin
  /** Folder files and their parts have none. */
  copy?: Copy
  /** The modules that lead to a copy from the folder, itself last. */
  chain: ResolvedModule[]
}
