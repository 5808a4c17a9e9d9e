import type { IncomingHttpHeaders } from 'node:http'
import type { Encoding } from '../scripts/compress.js'

/** The name, unless its weight is zero. */
const offered = (encoding: Encoding): RegExp =>
  new RegExp(String.raw`(?:^|,)\s*${encoding}\s*(?:,|$|;(?!\s*q=0(?:\.0*)?\s*(?:,|$)))`, 'i')

const OFFERED = { br: offered('br'), gzip: offered('gzip') }

export const accepts = (headers: IncomingHttpHeaders, encoding: Encoding): boolean =>
  OFFERED[encoding].test(String(headers['accept-encoding']))
