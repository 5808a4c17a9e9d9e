/**
 * The rows. Times are milliseconds from the database's clock, flags are 0 or 1, and lists are JSON text,
 * so that both databases and an export hold the same values.
 */
import type { Kysely } from 'kysely'
import type { Cause, Job, JobKind, Outcome, Status } from '../../api-types.js'

/** The one row that every write locks. */
export interface StateRow {
  id: number
  /** The time of the last write. It rises with each, even if the machine's clock goes back. */
  clock: number
  enabled: number
  /** When what storefronts get last changed. Instances watch it to keep their caches true. */
  scripts_changed: number
  releases_changed: number
}

export interface TokenRow {
  id: string
  hash: string
  name: string
  tenant: string | null
  created: number
  revoked: number | null
}

/** Text under its own hash: sources, scripts, manifests and type declarations. */
export interface BlobRow {
  hash: string
  text: string
}

/** A folder. */
export interface TreeRow {
  hash: string
  /** `[path, blob][]`, sorted. */
  entries: string
  /** The paths that hold conflict markers. */
  conflicts: string
  bytes: number
}

export interface ReleaseRow {
  id: string
  namespace: string
  label: string
  author: string
  /** It orders the releases. */
  uploaded: number
  manifest: string
  types: string | null
  has_sources: number
}

export interface TenantRow {
  id: string
  name: string
  enabled: number
  draft: number
  draft_tree: string
  published: number | null
  published_tree: string | null
  /** The release that a person last published against. Overrides with no fork record go stale from there. */
  written_for: string | null
  /** When the draft or the published sources last changed. */
  edited: number
}

export interface RevisionRow {
  tenant: string
  number: number
  tree: string
  author: string
  time: number
  message: string
  cause: Cause
  job: number | null
}

export interface PublicationRow {
  tenant: string
  time: number
  revision: number | null
  tree: string | null
  written_for: string | null
  author: string
  cause: Cause
  job: number | null
}

/** What a tenant's pages on one release got, from `since` until `until`. The row in force has no `until`. */
export interface BuildRow {
  tenant: string
  release: string
  since: number
  until: number | null
  /** The revision that `status` and `modules` describe. */
  revision: number | null
  status: Status
  modules: string
  /** The revision that `script` came from. It is an earlier one, or none, where `revision` is broken. */
  serving: number | null
  script: string | null
}

export interface JobRow {
  id: number
  kind: JobKind
  status: Job['status']
  dry_run: number
  release: string | null
  message: string
  author: string
  created: number
  heartbeat: number
  /** For a job that is done, the time of every row that it wrote. */
  finished: number | null
  done: number
  total: number
  counts: string
  error: string | null
}

export interface JobItemRow {
  job: number
  tenant: string
  outcome: Outcome
  problems: string
  diffs: string
}

/** A migration's result for one tenant, waiting for its job to start. */
export interface JobInputRow {
  job: number
  tenant: string
  base_draft: number
  base_published: number | null
  draft_tree: string | null
  published_tree: string | null
}

export interface Tables {
  state: StateRow
  blobs: BlobRow
  trees: TreeRow
  releases: ReleaseRow
  tenants: TenantRow
  tokens: TokenRow
  jobs: JobRow
  job_items: JobItemRow
  job_inputs: JobInputRow
  revisions: RevisionRow
  publications: PublicationRow
  builds: BuildRow
}

export type Db = Kysely<Tables>
