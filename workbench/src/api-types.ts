/**
 * The workbench's HTTP API, as types. docs/workbench-api.md lists the routes, and `client.ts` calls them.
 * Times are ISO 8601 strings in UTC.
 */
import type { Diagnostic, FileStatus, Manifest, SourceMap } from 'unplugin-overrides/compiler'

export type { Manifest }

/** A folder: paths with `/`, to text. An image or a font is its data URL. */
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
    /** With the `conflict` of a request that names what was `Seen`. */
    changed?: Changed[]
  }
}

/**
 * What a person had before them when they chose an action. If a part that is named has changed since, the request
 * is refused. It travels as JSON in the header `Workbench-Seen`.
 */
export interface Seen {
  /** These four are of the tenant in the path. */
  draft?: number
  published?: number | null
  /** The ID of the open review. */
  review?: number | null
  /** The running one. */
  rollout?: Pick<Rollout, 'started' | 'revision' | 'percent'> | null
  /** The current one. */
  release?: string | null
  /** For a new job: the ID of its dry run. A tenant to which it would now do anything else blocks it. */
  dryRun?: number
}

export interface Changed {
  part: keyof Seen
  /** What happened to it, and who did that. */
  message: string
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
  /** In a merge job's item, for a question: add this to the job's request to say yes. */
  answer?: UpgradeAnswers
}

// Tokens

/** Each may do what those before it may. */
export type Role = 'viewer' | 'editor' | 'publisher'

export interface TokenRequest {
  name: string
  /** `null` for every tenant. With no `role` either, that is an admin. */
  tenant: string | null
  role?: Role | null
  expires?: string | null
}

export interface Token {
  id: string
  /** The author of whatever is done with it. */
  name: string
  /** `null` for every tenant. */
  tenant: string | null
  /** With none, a tenant's token is a publisher, and any other is an admin. */
  role: Role | null
  created: string
  expires: string | null
  revoked: string | null
}

export interface NewToken extends Token {
  /** Given once, and never stored. */
  secret: string
}

export interface Me {
  name: string
  /** `tenant` is a tenant's token with no role. */
  role: 'admin' | 'tenant' | Role
  tenant: string | null
  /** The app's namespace, once a release has been uploaded. A workbench holds one app. */
  namespace: string | null
  /** The release that was uploaded last. */
  release: string | null
  /** The switch for everyone. */
  enabled: boolean
  /** Overrides are compiled with the app's own toolchain, so a draft must be compiled here. */
  project: boolean
  /** A rollout halts itself when it fails more than the stable version. */
  autoHalt: boolean
}

// Releases

export interface Release {
  /** The manifest's `release`, which a page knows as `overrides.release`. */
  id: string
  namespace: string
  label: string
  author: string
  uploaded: string
  /** It tells which of two releases is the older, even after that one was made current again. */
  firstUploaded: string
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

export interface Prune {
  /** How many of the newest releases stay. */
  keep: number
  /** Gives the answer and deletes nothing. */
  dryRun?: boolean
  /** Also deletes those that pages still report from. */
  force?: boolean
}

export interface Pruned {
  releases: Release[]
  /** Older ones that stay, as pages still report from them. */
  inUse: Release[]
  /** The reported loads of the last 7 days, by the ID of each of those releases that has any. */
  reports: Record<string, number>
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
  /** What may be wrong, and does not keep it from being published. It is left out where there is none. */
  warnings?: Problem[]
}

/** `failing` is worse than `stale`, and not as bad as `broken`. */
export type ReportStatus = Status | 'failing'

/** `flagged` gives the tenants in which `verify` found something, whatever their status. */
export type ReportFilter = ReportStatus | 'flagged'

export interface ReportItem {
  tenant: string
  name: string
  /** The published revision that was checked. */
  revision: number | null
  /** The revision that pages on this release get. `null` is the stock app. */
  serving: number | null
  status: ReportStatus
  /** Only those that are stale or broken. */
  modules: ModuleCheck[]
  /** It is there if the tenant's overrides fail for visitors, even where `broken` is the status. */
  failure?: Failure
  /** What `verify` last saw on this release. It stands until the next run, whatever is published meanwhile. */
  verification?: Verification
}

export interface VerifyFinding {
  kind: string
  /** A finding that is `fine` is only a note. */
  status: Status
  message: string
  page?: string
  file?: string
}

/** What a browser showed of one tenant's revision. */
export interface VerifyResult {
  tenant: string
  revision: number
  verdict: Status
  findings: VerifyFinding[]
}

export interface Verification extends Omit<VerifyResult, 'tenant'> {
  author: string
  time: string
}

export interface Report extends Page<ReportItem> {
  release: string
  /** Over all tenants. One with nothing published is fine. `failing` is left out where it is 0. */
  counts: Record<Status, number> & { failing?: number }
  /** How many tenants have each verdict of `verify`. It is left out where none was verified. */
  verified?: Record<Status, number>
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

/** Each of these is left out where there is none. */
export interface ListedTenant extends Tenant {
  /** The revision that waits for a publisher. */
  review?: number
  /** The running rollout's percent. */
  rollout?: number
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
  /** `null` until a release has been uploaded, and with `?check=false`. */
  check: Check | null
}

/** Where a tenant stands, without its files. */
export interface Standing {
  tenant: Tenant
  /** The current release. */
  release: string | null
  /** The switch for everyone. */
  enabled: boolean
  /** The last one, if it is running or nothing has been published since it ended. */
  rollout: Rollout | null
  /** The last one, if it is open, or was declined and the draft has not changed since. */
  review: Review | null
  /** What visitors' reports say against the running rollout. */
  rolloutWarnings: string[]
  /** The caller's own reviews and rollouts that someone else ended in the last 7 days, newest first. */
  ended: Ending[]
}

export interface TenantState extends Standing {
  draft: Snapshot
  published: Snapshot | null
}

/** A review or a rollout that was ended by someone other than its author. */
export interface Ending {
  kind: 'review' | 'rollout'
  revision: number
  author: string
  closer: string
  time: string
  reason: string
}

export interface Save {
  /** The draft revision that `files` were edited from. */
  base: number
  /** The whole folder. */
  files: Files
  message?: string
}

/** A folder to compile and not to store. It is sent as edits to a revision, as it comes with every key. */
export interface Trial {
  base: number
  /** `null` removes a file. */
  changes?: Record<string, string | null>
  /** The last uploaded by default. */
  release?: string
}

export interface TrialResult {
  /** `null` where it does not compile. */
  script: string | null
  /** Without the sources' text. */
  map: SourceMap | null
  diagnostics: Diagnostic[]
  files: FileStatus[]
  /** The folder's stylesheets, in the order that they apply. */
  styles: string[]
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
  /** The draft, or the revision of the open review or the running rollout. Any other is a conflict. */
  revision: number
  /** The release that it must compile against: by default its review's, or the current one. Older ones keep their scripts. */
  release?: string
  /** Below 100, it starts a rollout to that share of visitors, or changes the share. 100 by default. */
  percent?: number
  /** Needed where the revision's review says that it threw in the preview. */
  anyway?: boolean
}

export interface Published {
  tenant: Tenant
  /** That release and every later one. */
  releases: { release: string; status: Status; serving: number | null }[]
  /** With a `percent` below 100. */
  rollout?: Rollout
  /** The compiler's, as in `Check`, and those about its release or its rollout. */
  warnings?: Problem[]
  /** What it ended of other people's. It is left out where there is none. */
  ended?: Ending[]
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

export interface Rollout {
  revision: number
  percent: number
  /** `halted` is by visitors' reports, and `aborted` by a person, a job or another publish. */
  status: 'running' | 'finished' | 'aborted' | 'halted'
  author: string
  started: string
  ended: string | null
  reason: string | null
  /** Who ended it. */
  closer: string | null
}

export interface ReviewRequest {
  /** The draft's. */
  revision: number
  message?: string
  /** The error that it threw in the preview. */
  threw?: string
  /** The release that it was written for, and that a publisher publishes it for. */
  release?: string
}

export interface Review {
  id: number
  revision: number
  author: string
  time: string
  message: string
  threw: string | null
  /** It is `outdated` by a newer request, or when something else is published. */
  status: 'open' | 'published' | 'declined' | 'withdrawn' | 'outdated'
  closer: string | null
  closed: string | null
  reply: string | null
  release: string | null
  /** What outdated it. */
  reason: string | null
}

export interface LinkRequest {
  revision: number
  /** In a week by default, and in 30 days at most. */
  expires?: string
  /** The server's `previewUrl` by default. Only an admin may name a page on another origin. */
  page?: string
  /** The release that the page runs, to check the revision against. The current one by default. */
  release?: string
}

export interface Link {
  id: string
  revision: number
  page: string
  author: string
  created: string
  /** These two follow its author's token, where that ends first. */
  expires: string
  revoked: string | null
}

export interface NewLink extends Link {
  /** Given once, and never stored. The client's `linkUrl` makes the address from it. */
  secret: string
  /** Why it would show nothing for now. It is left out where there is none. */
  warnings?: Problem[]
}

/** What a link's secret gives. */
export interface SharedRevision {
  name: string
  revision: number
  page: string
  expires: string
  namespace: string
  release: string
  script: string
}

/** What `/scripts/:tenant/:release.json` gives. */
export interface ScriptPointer {
  /** The immutable URL, relative to the pointer's own. */
  url: string
  integrity: string
}

// Health

export interface HealthCounts {
  /** All page loads, estimated from the sample that reported. */
  loads: number
  reports: number
  /** The reports of loads on which the script did not apply, or an override threw. */
  failures: number
  /** `failures` over `reports`. */
  errorRate: number
}

/** With a file and a line where the stack went through the tenant's code. */
export interface HealthError extends Problem {
  count: number
  last: string
}

export interface PublicationHealth extends HealthCounts {
  /** 0 is the stock app. */
  revision: number
  /** What it is to visitors now. */
  state: 'stable' | 'rollout' | 'past'
  failing: boolean
  /** The periods that had reports, oldest first. */
  series: (HealthCounts & { time: string })[]
  /** Commonest first. */
  errors: HealthError[]
}

export interface Health {
  from: string
  to: string
  /** The length of each period of a `series`. */
  minutes: number
  /** Whether something that visitors get now is failing. */
  failing: boolean
  /** Newest first. */
  publications: PublicationHealth[]
}

export interface Failure {
  tenant: string
  release: string
  revision: number
  since: string
  /** Over its recent reports. */
  errorRate: number
  /** The commonest error. */
  message: string | null
}

export type WebhookEvent = { timestamp: string } & (
  { type: 'tenant.failing'; data: Failure } | { type: 'rollout.halted'; data: Rollout & { tenant: string } }
)

// Jobs

export type JobKind = 'release' | 'upgrade' | 'migrate' | 'rollback' | 'undo'

interface JobOptions {
  /** Gives the diffs and changes nothing. */
  dryRun?: boolean
  message?: string
}

/** What a person has decided, where a merge could not. */
export interface UpgradeAnswers {
  /** An old logical path, to its module in the new release. */
  moves?: Record<string, string>
  /** The modules whose wrappers fit the release as they are. */
  accept?: string[]
  /** The tenants whose own lines may resolve the same conflict in any tenant. */
  trust?: string[]
}

export type JobRequest = JobOptions &
  /** `previous` is the release that files moved from. By default it is found for each folder. */
  (
    | ({ kind: 'upgrade'; release?: string; previous?: string; tenants?: string[] } & UpgradeAnswers)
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
  /** How many open reviews and running rollouts it ends. It is left out where there is none. */
  ends?: { reviews: number; rollouts: number }
  /** In the answer to an upload alone: a later version of the plugin built it. */
  warning?: string
}

/** A release's job gives each tenant's `Status`. `blocked` tenants make their job fail. */
export type Outcome = Status | 'changed' | 'conflict' | 'blocked'

export interface JobItem {
  tenant: string
  outcome: Outcome
  problems: Problem[]
  /** What else a person should know of the change, such as a review that it ends. It is left out where there is none. */
  notes?: Problem[]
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
