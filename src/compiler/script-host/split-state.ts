/** An export that a fork leaves out comes from the original, which then runs beside it with state of its own. */

/** What a fork exports, and which of those exports reach state that the fork makes. */
export interface ForkState {
  exports: string[]
  stateful: string[]
}

/** The exports that would read another copy of the state, among some that the original gives the same state. */
export const splitExports = ({ exports, stateful }: ForkState, sharing: string[]): string[] =>
  sharing.some((name) => stateful.includes(name)) ? sharing.filter((name) => !exports.includes(name)) : []
