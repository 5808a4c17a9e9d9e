import { fingerprint } from '../common/fingerprint.js'

export { fingerprint }

/** A name that `code` does not hold, even as part of another. */
export const freshName = (name: string, code: string): string =>
  code.includes(name) ? `${name}_${fingerprint(code)}_` : name
