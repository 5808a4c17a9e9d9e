/**
 * Counts errors in bounded room, by the Space-Saving algorithm of Metwally, Agrawal and El Abbadi. A new error takes
 * the place of the lightest, and inherits its weight. So a common error gets in and stays, however many rare ones
 * came before it or come after.
 */
import { HEALTH } from './limits.js'

export type Frame = [line: number, column: number]

export interface ErrorTally {
  message: string
  frames: Frame[]
  /** Its own reports, since it got its place. */
  count: number
  inherited: number
}

/** By a hash of the message and the place. */
export type ErrorCounts = Map<string, ErrorTally>

export const OTHER_ERRORS = { hash: 'other', message: 'Other errors, each of them rarer' }

const weightOf = ({ count, inherited }: ErrorTally): number => count + inherited

function addToOthers(errors: ErrorCounts, count: number): void {
  const { hash, message } = OTHER_ERRORS
  errors.set(hash, { message, frames: [], inherited: 0, count: (errors.get(hash)?.count ?? 0) + count })
}

/** Gives the weight of the error that had to go, if one did. */
function makeRoom(errors: ErrorCounts): number {
  const tracked = [...errors].filter(([hash]) => hash !== OTHER_ERRORS.hash)
  if (tracked.length < HEALTH.trackedErrors) return 0
  const [hash, lightest] = tracked.reduce((a, b) => (weightOf(b[1]) < weightOf(a[1]) ? b : a))
  errors.delete(hash)
  addToOthers(errors, lightest.count)
  return weightOf(lightest)
}

/** It replaces the tallies that it changes, and alters none. */
export function countError(errors: ErrorCounts, hash: string, error: Omit<ErrorTally, 'inherited'>): void {
  if (hash === OTHER_ERRORS.hash) return addToOthers(errors, error.count)
  const known = errors.get(hash)
  errors.set(
    hash,
    known ? { ...known, count: known.count + error.count } : { ...error, inherited: makeRoom(errors) },
  )
}
