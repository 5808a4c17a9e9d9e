/**
 * The workbench's HTTP API, as types. docs/workbench-api.md lists the routes, and `client.ts` calls them.
 * Times are ISO 8601 strings in UTC.
 */
import type { Manifest } from 'unplugin-overrides/compiler'

export type { Manifest }

/** A folder: paths with `/`, to text. */
export type Files = Record<string, string>

/** `next` is the `after` of the following page, or `null` on the last. */
export interface Page<Item> {
  items: Item[]
  next: string | null
}

export interface PageQuery {
  after?: string
  /** 100 by default, and 1,000 at most. */
  limit?: number
}

// Errors

export type ErrorCode =
  | 'invalid' // 400
  | 'unauthorized' // 401
  | 'forbidden' // 403
  | 'not_found' // 404
  | 'conflict' // 409
  | 'switched_off' // 410
  | 'too_large' // 413
  | 'does_not_compile' // 422
  | 'rate_limited' // 429
  | 'internal' // 500
  | 'unavailable' // 503

export interface ErrorBody {
  error: {
    code: ErrorCode
    message: string
    /** With `does_not_compile`. */
    problems?: Problem[]
    /** With the `conflict` of a save. */
    conflict?: SaveConflict
  }
}

/** The two other sides of a three-way merge. Merge, then save again with `current.revision` as the base. */
export interface SaveConflict {
  base: { revision: number; files: Files }
  current: { revision: number; files: Files; author: string; time: string; message: string }
}

export interface Problem {
  message: string
  file?: string
  /** From 1. */
  line?: number
  /** From 1. */
  column?: number
}

// Tokens

export interface Token {
  id: string
  /** The author of whatever is done with it. */
  name: string
  /** `null` for an admin. */
  tenant: string | null
  created: string
  revoked: string | null
}

export interface NewToken extends Token {
  /** Given once, and never stored. */
  secret: string
}

export interface Me {
  name: string
  role: 'admin' | 'tenant'
  tenant: string | null
  /** The app's namespace, once a release has been uploaded. A workbench holds one app. */
  namespace: string | null
  /** The release that was uploaded last. */
  release: string | null
  /** The switch for everyone. */
  enabled: boolean
}

// Releases

export interface Release {
  /** The manifest's `release`, which a page knows as `overrides.release`. */
  id: string
  namespace: string
  label: string
  author: string
  uploaded: string
  /** The manifest holds the exposed modules' sources. */
  hasSources: boolean
  hasTypes: boolean
}

export interface ReleaseUpload {
  manifest: Manifest
  label?: string
  /** Type declarations for the editor, by paths such as `node_modules/@types/react/index.d.ts`. */
  types?: Files
  /** Gives the report and stores nothing. */
  dryRun?: boolean
}

export type Status = 'fine' | 'stale' | 'broken'

/** One override against one release. */
export interface ModuleCheck {
  /** Its path in the tenant's folder. */
  file: string
  /** The logical path that it replaces, or `null` for any other file. */
  module: string | null
  status: Status
  /** Why it is not fine. */
  reasons: string[]
}

export interface Check {
  release: string
  /** The worst of `modules`. */
  status: Status
  /** Every override, and every other file that is broken. */
  modules: ModuleCheck[]
  /** The errors that keep it from being published. */
  problems: Problem[]
}

export interface ReportItem {
  tenant: string
  name: string
  /** The published revision that was checked. */
  revision: number | null
  /** The revision that pages on this release get. `null` is the stock app. */
  serving: number | null
  status: Status
  /** Only those that are stale or broken. */
  modules: ModuleCheck[]
}

export interface Report extends Page<ReportItem> {
  release: string
  /** Over all tenants. One with nothing published is fine. */
  counts: Record<Status, number>
}

// Tenants

export interface Tenant {
  id: string
  name: string
  /** This tenant's switch. */
  enabled: boolean
  /** The newest revision. Revision 0 is the empty folder that every tenant starts with. */
  draft: number
  published: number | null
  /** The draft's files are not the published ones. */
  unpublished: boolean
  /** The draft's files that hold conflict markers. */
  conflicts: string[]
}

export interface TenantQuery extends PageQuery {
  /** Part of an ID or a name, in any case. */
  search?: string
  /** Only tenants with conflicts to resolve. */
  conflicts?: boolean
}

export interface Snapshot {
  revision: number
  files: Files
  /** `null` until a release has been uploaded. */
  check: Check | null
}

export interface TenantState {
  tenant: Tenant
  draft: Snapshot
  published: Snapshot | null
}

export interface Save {
  /** The draft revision that `files` were edited from. */
  base: number
  /** The whole folder. */
  files: Files
  message?: string
}

export type Cause = 'save' | 'publish' | 'discard' | 'restore' | JobKind

export interface Revision {
  revision: number
  author: string
  time: string
  message: string
  cause: Cause
  job: number | null
  /** Against the revision before. */
  changes: { file: string; change: 'added' | 'changed' | 'removed' }[]
}

export interface RevisionFiles extends Revision {
  files: Files
}

export interface Publish {
  /** The draft revision that the caller has seen. If there is a newer one, the answer is a conflict. */
  revision: number
  /** The release that it must compile against; the last uploaded by default. Older ones keep their scripts. */
  release?: string
}

export interface Published {
  tenant: Tenant
  /** That release and every later one. */
  releases: { release: string; status: Status; serving: number | null }[]
}

export interface Publication {
  /** `null` where a rollback went to before the first publish. */
  revision: number | null
  author: string
  /** A rollback `to` this time brings it back. */
  time: string
  cause: Cause
  job: number | null
}

/** What `/scripts/:tenant/:release.json` gives. */
export interface ScriptPointer {
  /** The immutable URL, relative to the pointer's own. */
  url: string
  integrity: string
}

// Jobs

export type JobKind = 'release' | 'upgrade' | 'migrate' | 'rollback' | 'undo'

interface JobOptions {
  /** Gives the diffs and changes nothing. */
  dryRun?: boolean
  message?: string
}

export type JobRequest = JobOptions &
  (
    | { kind: 'upgrade'; release?: string; tenants?: string[] }
    | { kind: 'rollback'; to: string; tenants?: string[]; keepDrafts?: boolean }
    /** Without `force`, it fails if one of the job's tenants has changed since. */
    | { kind: 'undo'; job: number; tenants?: string[]; force?: boolean }
    /** It stays `open` for `MigrationChange`s until it is started. */
    | { kind: 'migrate'; release?: string }
  )

export interface Job {
  id: number
  kind: JobKind
  status: 'open' | 'running' | 'done' | 'failed'
  dryRun: boolean
  release: string | null
  message: string
  author: string
  created: string
  finished: string | null
  progress: { done: number; total: number }
  /** How many tenants had each outcome. Tenants that it left alone are not counted. */
  counts: Partial<Record<Outcome, number>>
  /** Why it failed. A failed job has changed nothing. */
  error: string | null
}

/** A release's job gives each tenant's `Status`. `blocked` tenants make their job fail. */
export type Outcome = Status | 'changed' | 'conflict' | 'blocked'

export interface JobItem {
  tenant: string
  outcome: Outcome
  problems: Problem[]
  /** Unified diffs. `both` stands for a draft and published sources that change alike. */
  diffs: { of: 'draft' | 'published' | 'both'; file: string; patch: string }[]
}

export interface TenantSources {
  tenant: string
  draft: { revision: number; files: Files }
  /** Without `files` where they are the draft's. */
  published: { revision: number; files?: Files } | null
}

export interface MigrationChange {
  tenant: string
  /** The revisions that were read. If either has moved on, the job fails. */
  base: { draft: number; published: number | null }
  draft?: Files
  published?: Files
}
