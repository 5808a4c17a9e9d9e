import { count } from './count.js'
import { Time } from './time.js'

/** A choice of days. 0 is never. */
export const ExpiryField = ({ days, chosen }: { days: number[]; chosen: number }) => (
  <label class="field">
    Expires
    <select name="days">
      {days.map((length) => (
        <option key={length} value={length} selected={length === chosen}>
          {length ? `In ${count(length, 'day')}` : 'Never'}
        </option>
      ))}
    </select>
  </label>
)

export function readExpiry(form: FormData): string | undefined {
  const days = Number(form.get('days'))
  return days ? new Date(Date.now() + days * 86_400_000).toISOString() : undefined
}

interface Validity {
  expires: string | null
  revoked: string | null
}

export const isValid = ({ expires, revoked }: Validity): boolean =>
  !revoked && (!expires || Date.parse(expires) > Date.now())

export function Expiry(validity: Validity) {
  const { expires, revoked } = validity
  if (!isValid(validity)) return <span class="badge">{revoked ? 'revoked' : 'expired'}</span>
  return expires ? <Time time={expires} /> : <>Never</>
}
