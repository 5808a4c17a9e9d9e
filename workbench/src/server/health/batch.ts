/** Reports, added up in memory until the next flush. */
import type { Version } from '../database/tables.js'
import { sha256 } from '../store/blobs.js'
import { type ErrorCounts, type Frame, countError } from './error-counts.js'
import { HEALTH } from './limits.js'

export interface Report extends Version {
  /** How many page loads it stands for, or 0 where it only tells of a later error. */
  loads: number
  /** It is the first failure of its page. */
  failed: boolean
  /** Whether its page has a visitor's key. Older pages do not say. */
  keyed?: boolean | undefined
  error?: { message: string; frames: Frame[] } | undefined
}

export interface Tally extends Version {
  loads: number
  reports: number
  failures: number
  keyed: number
  keyless: number
  errors: ErrorCounts
}

export const versionKey = ({ tenant, release, revision }: Version): string =>
  `${tenant} ${release} ${revision}`

export class Batch {
  readonly tallies = new Map<string, Tally>()
  readonly #versionsByTenant = new Map<string, number>()

  /** Gives `false` where there is no room for it. */
  add({ loads, failed, keyed, error, ...version }: Report): boolean {
    let tally = this.tallies.get(versionKey(version))
    if (!tally) {
      const own = this.#versionsByTenant.get(version.tenant) ?? 0
      if (own >= HEALTH.pendingVersionsPerTenant || this.tallies.size >= HEALTH.pendingVersions) return false
      this.#versionsByTenant.set(version.tenant, own + 1)
      tally = { ...version, loads: 0, reports: 0, failures: 0, keyed: 0, keyless: 0, errors: new Map() }
      this.tallies.set(versionKey(version), tally)
    }
    tally.loads += loads
    if (loads) tally.reports++
    if (loads && keyed !== undefined) tally[keyed ? 'keyed' : 'keyless']++
    if (failed) tally.failures++
    if (error) countError(tally.errors, sha256(`${error.frames[0]} ${error.message}`), { ...error, count: 1 })
    return true
  }
}
