import { promisify } from 'node:util'
import { brotliCompress, constants, gzip } from 'node:zlib'

export type Encoding = 'br' | 'gzip'

export interface Compressed {
  encoding: Encoding
  etag: string
  body: Buffer
}

/** A page waits for the first answer, and Brotli's best takes about a millisecond for each kilobyte. */
const BEST_UP_TO_BYTES = 64 * 1024

/** The forms that are smaller than the body, best first. Other images and fonts are compressed already. */
export async function compress({
  hash,
  type,
  body,
}: {
  hash: string
  type: string
  body: Buffer
}): Promise<Compressed[]> {
  if (!/^(?:text\/|image\/svg|font\/[ot]tf)/.test(type)) return []
  const params = { [constants.BROTLI_PARAM_QUALITY]: body.length > BEST_UP_TO_BYTES ? 5 : 11 }
  const [br, zipped] = await Promise.all([
    promisify(brotliCompress)(body, { params }),
    promisify(gzip)(body, { level: 9 }),
  ])
  const forms: Compressed[] = [
    { encoding: 'br', etag: `"${hash}-br"`, body: br },
    { encoding: 'gzip', etag: `"${hash}-gzip"`, body: zipped },
  ]
  return forms.filter((form) => form.body.length < body.length)
}
