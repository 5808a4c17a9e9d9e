import { InvalidArgumentError } from 'commander'

const UNIT_MS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }

/** A time with no zone is refused: the operator, this machine and the server may each be in another. */
function pointInTime(value: string, direction: 1 | -1): string {
  const span = /^(\d{1,5})([smhd])$/.exec(value)
  if (span)
    return new Date(
      Date.now() + direction * Number(span[1]) * UNIT_MS[span[2] as keyof typeof UNIT_MS],
    ).toISOString()
  const parts = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d:\d\d)$/.exec(value)
  if (parts) return `${parts[1]}T${parts[2]}${parts[3] ?? ':00'}${parts[4]}`
  const relative = direction < 0 ? 'an age' : 'a length of time'
  throw new InvalidArgumentError(
    `Give a time with its zone (2030-01-31T09:00Z), or ${relative} (30m, 2h, 1d).`,
  )
}

export const pastTime = (value: string) => pointInTime(value, -1)
export const futureTime = (value: string) => pointInTime(value, 1)
