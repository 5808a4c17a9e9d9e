/** Reports, added up in memory until the next flush. */
import type { Version } from '../database/tables.js'
import { sha256 } from '../store/blobs.js'
import { HEALTH } from './limits.js'

export type Frame = [line: number, column: number]

export interface Report extends Version {
  /** How many page loads it stands for, or 0 where it only tells of a later error. */
  loads: number
  /** It is the first failure of its page. */
  failed: boolean
  error?: { message: string; frames: Frame[] } | undefined
}

export interface ErrorTally {
  message: string
  frames: Frame[]
  count: number
}

export interface Tally extends Version {
  loads: number
  reports: number
  failures: number
  /** By a hash of the message and the place. */
  errors: Map<string, ErrorTally>
}

export const OTHER_ERRORS = {
  hash: 'other',
  message: 'Other errors, past the limit on distinct ones',
  frames: [],
}

export const versionKey = ({ tenant, release, revision }: Version): string =>
  `${tenant} ${release} ${revision}`

/** Adds to an error's count, or to that of all the others once there are too many. */
export function countError(errors: Map<string, ErrorTally>, hash: string, error: ErrorTally): string {
  const fits = errors.has(hash) || errors.size < HEALTH.distinctErrors
  const { message, frames } = fits ? error : OTHER_ERRORS
  const key = fits ? hash : OTHER_ERRORS.hash
  errors.set(key, { message, frames, count: (errors.get(key)?.count ?? 0) + error.count })
  return key
}

export class Batch {
  readonly tallies = new Map<string, Tally>()
  readonly #versionsByTenant = new Map<string, number>()

  /** Gives `false` where there is no room for it. */
  add({ loads, failed, error, ...version }: Report): boolean {
    let tally = this.tallies.get(versionKey(version))
    if (!tally) {
      const own = this.#versionsByTenant.get(version.tenant) ?? 0
      if (own >= HEALTH.pendingVersionsPerTenant || this.tallies.size >= HEALTH.pendingVersions) return false
      this.#versionsByTenant.set(version.tenant, own + 1)
      tally = { ...version, loads: 0, reports: 0, failures: 0, errors: new Map() }
      this.tallies.set(versionKey(version), tally)
    }
    tally.loads += loads
    if (loads) tally.reports++
    if (failed) tally.failures++
    if (error) countError(tally.errors, sha256(`${error.frames[0]} ${error.message}`), { ...error, count: 1 })
    return true
  }
}
