import { OverridesError } from '../common/errors.js'
import { digest, type HashDigest } from './hash.js'

export interface HashOptions {
  namespace: string
  hashFunction: string
  hashDigest: HashDigest
  hashDigestLength: number
}

export type Mapping = Readonly<Record<string, string>> | ((path: string) => string | null | undefined)

/** The ID of a logical path. A length beyond the digest's goes on with further hashes of the path. */
export function idOf(path: string, options: HashOptions, length = options.hashDigestLength): string {
  const { namespace, hashFunction, hashDigest } = options
  const text = namespace ? `${namespace} ${path}` : path
  let id = digest(text, hashFunction, hashDigest)
  for (let round = 1; id.length < length; round++) id += digest(`${text} ${round}`, hashFunction, hashDigest)
  return id.slice(0, length)
}

export function mapPath(path: string, mapping: Mapping | undefined): string {
  const mapped =
    typeof mapping === 'function'
      ? mapping(path)
      : mapping && Object.hasOwn(mapping, path)
        ? mapping[path]
        : undefined
  if (mapped == null) return path
  if (typeof mapped === 'string' && mapped) return mapped.normalize('NFC')
  throw new OverridesError(
    `Option \`mapping\` gave ${JSON.stringify(mapped)} for "${path}". Return a logical path, or nothing to leave it as it is.`,
  )
}
