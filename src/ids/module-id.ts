import { checkOptions } from '../options/check-options.js'
import { OverridesError } from '../common/errors.js'
import { digest } from './hash.js'
import { toLogicalPath } from './logical-path.js'
import type { IdOptions, ResolvedOptions } from '../options/options.js'
import { resolveOptions } from '../options/resolve-options.js'

export type HashOptions = Pick<
  ResolvedOptions,
  'namespace' | 'hashFunction' | 'hashDigest' | 'hashDigestLength'
>

/** The ID of a logical path. A length beyond the digest's goes on with further hashes of the path. */
export function idOf(path: string, options: HashOptions, length = options.hashDigestLength): string {
  const { namespace, hashFunction, hashDigest } = options
  const text = namespace ? `${namespace} ${path}` : path
  let id = digest(text, hashFunction, hashDigest)
  for (let round = 1; id.length < length; round++) id += digest(`${text} ${round}`, hashFunction, hashDigest)
  return id.slice(0, length)
}

export function mapPath(path: string, mapping: IdOptions['mapping']): string {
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

/**
 * The ID that the plugin gives a module, from its logical path or its file's path from the context.
 * Without `namespace`, it is read from the package.json nearest to `context` or the working folder.
 */
export function moduleId(path: string, options?: IdOptions): string {
  if (typeof path !== 'string' || !path) {
    throw new OverridesError("moduleId needs a logical path, such as 'src/views/card'.")
  }
  const resolved = resolveOptions(checkOptions(options), process.cwd())
  return idOf(mapPath(toLogicalPath(path.replaceAll('\\', '/')), resolved.mapping), resolved)
}
