import type { Diagnostic, Folder, Toolchain, Transform } from '../compiler/types.js'
import type { Manifest } from '../manifest/format.js'

export type Status = 'fine' | 'stale' | 'broken'

export interface CheckOptions {
  manifest: Manifest
  /** The release in use. It tells whether overrides with no fork record are stale, and where files moved. */
  previous?: Manifest
  transform?: Transform
  /** Compile with the app's own toolchain, in place of the portable one and `transform`. */
  project?: Toolchain
}

export interface FileStatus {
  file: string
  /** The logical path that it overrides. Helpers and plain styles have none. */
  module?: string
  status: Status
  reasons: string[]
}

export interface CheckResult {
  /** The worst status of any file. */
  status: Status
  /** Every override, and every other file that is broken. */
  files: FileStatus[]
  diagnostics: Diagnostic[]
}

export interface EjectOptions {
  manifest: Manifest
  /** Write a wrapper around the original, which needs no `sources`. */
  wrap?: boolean
  /** The folder as it is. `eject` throws if it already overrides the module. */
  folder?: Folder
}

export interface EjectResult {
  module: string
  /** The file to edit. */
  file: string
  /** What to add to the folder: that file and its record. */
  files: Folder
  /** Warnings that the fork needs the app's own toolchain, and so `--project`. */
  diagnostics: Diagnostic[]
}

export interface ForkUpgrade {
  /** Its path in the upgraded folder. */
  file: string
  /** Its earlier path, if it followed the original to a new extension. */
  renamedFrom?: string
  module: string
  /** `skipped` leaves the fork and its record as they were, and `reason` says why. */
  outcome: 'current' | 'merged' | 'conflict' | 'skipped'
  /** The line of each `<<<<<<<` marker. */
  conflicts: number[]
  reason?: string
}

export interface UpgradeResult {
  /** The whole folder after the merge. */
  folder: Folder
  forks: ForkUpgrade[]
}

export interface ManifestChange {
  kind:
    | 'namespace'
    | 'removed'
    | 'moved'
    | 'unexposed'
    | 'id'
    | 'type'
    | 'async'
    | 'export-removed'
    | 'constant'
    | 'source'
    | 'added'
  /** A logical path. Changes to the whole release have none. */
  module?: string
  /** Whether an override that fits the older release can fail on the newer. */
  breaking: boolean
  message: string
}

export interface Comparison {
  breaking: boolean
  changes: ManifestChange[]
  /** Entries for the plugin's `mapping` option that would keep moved files' IDs. */
  mapping: Record<string, string>
}
