/**
 * The rows. Times are milliseconds from the database's clock, flags are 0 or 1, and lists are JSON text,
 * so that both databases and an export hold the same values.
 */
import type { Kysely } from 'kysely'
import type { Cause, Job, JobKind, Outcome, Review, Role, Rollout, Status } from '../../api-types.js'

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
  role: Role | null
  expires: number | null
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
  /** When its draft, its published sources, its review or its rollout last changed. */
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

/** An image or font that a script loads from beside itself. */
export interface AssetRow {
  name: string
  script: string
  type: string
  /** The source file, which is a data URL. */
  blob: string
}

/** All that is left of a pruned release that overrides were written for. It still tells when they are stale. */
export interface PrunedReleaseRow {
  id: string
  manifest: string
}

/** A tenant has at most one that has not `ended`. */
export interface RolloutRow {
  tenant: string
  started: number
  revision: number
  /** When it got that revision: at its start, or from a job that rewrote its sources. */
  revised: number
  tree: string
  written_for: string
  percent: number
  author: string
  status: Rollout['status']
  ended: number | null
  reason: string | null
  /** Who ended it. A rollout that halted itself has nobody. */
  closer: string | null
}

/** One revision of a tenant, on one release. */
export interface Version {
  tenant: string
  release: string
  revision: number
}

/** For each release, the highest revision that is not broken is the one in force. */
export interface RolloutBuildRow extends Version, Pick<BuildRow, 'status' | 'modules' | 'script'> {
  /** Its `started`. */
  rollout: number
}

export interface ReviewRow {
  tenant: string
  number: number
  revision: number
  author: string
  time: number
  message: string
  threw: string | null
  status: Review['status']
  closer: string | null
  closed: number | null
  reply: string | null
  /** The release that its author worked against, until that is pruned. */
  release: string | null
  /** What outdated it. */
  reason: string | null
}

export interface LinkRow {
  id: string
  hash: string
  tenant: string
  revision: number
  page: string
  author: string
  created: number
  expires: number
  revoked: number | null
  /** Its author's. A link from before schema 3 has only the author's name. */
  token: string | null
}

/** How a version is doing now. `reports` and `failures` are the recent ones, as older ones fade. */
export interface HealthRow extends Version {
  reports: number
  failures: number
  failing_since: number | null
  /** When the webhook was last told of it. */
  announced: number | null
  time: number
}

/** The page loads in the period that starts at `time`. */
export interface HealthCountRow extends Version {
  time: number
  /** An estimate of all of them, from the `reports` that were sampled. */
  loads: number
  reports: number
  failures: number
  /** The reports that said that their page has a visitor's key, and that it has none. Older pages say neither. */
  keyed: number | null
  keyless: number | null
}

export interface HealthErrorRow extends Version {
  hash: string
  message: string
  /** `[line, column][]` in the script, innermost first. */
  frames: string
  count: number
  /** The weight of the error whose place it took. */
  inherited: number | null
  time: number
}

/** An event that the operator's endpoint has yet to accept. */
export interface WebhookRow {
  id: string
  tenant: string
  body: string
  created: number
  attempts: number
  /** No instance tries it before this time. */
  due: number
}

/** How a person resolved a conflict, and where. */
export interface ResolutionRow {
  /** It stands for the module and for both sides' lines, whichever tenant has them. */
  key: string
  tenant: string
  /** Its lines. */
  resolved: string
  revision: number
  author: string
  time: number
  /** Whether its author may publish for every tenant. */
  shared: number
}

/** What a browser last saw of a tenant on a release. */
export interface VerificationRow extends Version {
  verdict: Status
  findings: string
  author: string
  time: number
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
  /** The dry run that it must not depart from. */
  approved: number | null
  ends: string | null
}

export interface JobItemRow {
  job: number
  tenant: string
  outcome: Outcome
  problems: string
  diffs: string
  notes: string | null
  /** Stands for all that the job does to the tenant. */
  digest: string | null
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
  assets: AssetRow
  pruned_releases: PrunedReleaseRow
  rollouts: RolloutRow
  rollout_builds: RolloutBuildRow
  reviews: ReviewRow
  links: LinkRow
  health: HealthRow
  health_counts: HealthCountRow
  health_errors: HealthErrorRow
  webhooks: WebhookRow
  resolutions: ResolutionRow
  verifications: VerificationRow
}

export type Db = Kysely<Tables>
