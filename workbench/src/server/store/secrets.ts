import { randomBytes } from 'node:crypto'
import { Refusal } from '../refusal.js'
import { sha256 } from './blobs.js'
import { iso } from './pages.js'

/** The prefixes let secret scanners, and our own log, recognise a token and a link. */
const PREFIXES = { token: 'uow_', link: 'uol_' }
export const SECRET_PATTERN = new RegExp(`(?:${Object.values(PREFIXES).join('|')})[\\w-]{20,}`, 'g')

export function createSecret(kind: keyof typeof PREFIXES) {
  const secret = PREFIXES[kind] + randomBytes(32).toString('base64url')
  // With 256 random bits there is nothing to guess, so a fast hash is enough.
  return { id: randomBytes(6).toString('hex'), secret, hash: sha256(secret) }
}

export function expiryOf(expires: string, now: number): number {
  const time = Date.parse(expires)
  if (time > now) return time
  throw new Refusal(
    'invalid',
    `It would expire at ${expires}, and it is ${iso(now)} already. Give a later time.`,
  )
}
