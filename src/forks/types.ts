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

/** How a person resolved one conflict. It is plain data, and may be stored. */
export interface Resolution {
  /** It stands for the module, and for the lines of both sides. */
  key: string
  lines: string[]
  /** The folder or the tenant in which it was resolved. */
  from: string
}

export interface UpgradeOptions {
  manifest: Manifest
  /** The release in use. With it, overrides follow the files that moved. */
  previous?: Manifest
  /** The moves that a person has confirmed: an old logical path, to its module in the new release. */
  moves?: Record<string, string>
  /** The modules whose wrappers a person has found to fit the new release. */
  accept?: string[]
  /** What `learnResolutions` gave for other folders. */
  resolutions?: Resolution[]
}

/** One for each file that has a record, or that the upgrade changed or could not carry. */
export interface ForkUpgrade {
  /** Its path in the upgraded folder. */
  file: string
  /** Its earlier path, if it followed the original to a new place or extension. */
  renamedFrom?: string
  module: string
  /**
   * `conflict` needs a person: the file has markers, or is a wrapper that moved and no longer fits. `skipped`
   * leaves the file and its record as they were. For both, `reason` says why.
   */
  outcome: 'current' | 'merged' | 'conflict' | 'skipped'
  /** The line of each `<<<<<<<` marker. */
  conflicts: number[]
  reason?: string
  /** The `from` of each resolution that settled a conflict in it. */
  resolvedFrom?: string[]
  /** Where its original may have moved to. A person can confirm that in `moves`. */
  candidate?: string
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
