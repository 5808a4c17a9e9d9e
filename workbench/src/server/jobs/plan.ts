import type { Outcome, Problem } from '../../api-types.js'
import type { Write } from '../database/open.js'
import type { TenantRow } from '../database/tables.js'
import type { Change, Content } from '../store/changes.js'

/** What a job would do to one tenant. */
export interface Step extends Partial<Content> {
  tenant: TenantRow
  outcome: Outcome
  problems?: Problem[]
  notes?: Problem[]
  change?: Omit<Change, 'tenant'>
}

/** A kind of job. The runner does the rest: progress, dry runs, and applying all of it or none. */
export interface Plan {
  /** All of them by default. */
  tenants?: string[] | undefined
  /** Reads, and changes nothing. A tenant with no step is left alone. */
  steps(tenants: TenantRow[]): Promise<Step[]>
  /** Runs in the job's transaction, before the changes. */
  commit?(write: Write): Promise<void>
}

/** It is called again if a release is uploaded while the job runs. */
export type Planner = () => Promise<Plan>
