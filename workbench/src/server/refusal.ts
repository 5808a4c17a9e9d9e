import type { ErrorBody, ErrorCode } from '../api-types.js'

const STATUS: Record<ErrorCode, number> = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  switched_off: 410,
  too_large: 413,
  does_not_compile: 422,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
}

/** An error whose message is written for the user. Any other is a fault, and only the log sees it. */
export class Refusal extends Error {
  readonly status: number
  readonly body: ErrorBody

  constructor(code: ErrorCode, message: string, details?: Omit<ErrorBody['error'], 'code' | 'message'>) {
    super(message)
    this.status = STATUS[code]
    this.body = { error: { code, message, ...details } }
  }
}
