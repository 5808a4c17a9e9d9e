import { OverridesError } from './common/errors.js'
import { idOf, mapPath } from './ids/id-of-path.js'
import { toLogicalPath } from './ids/logical-path.js'
import { checkOptions } from './options/check-options.js'
import type { IdOptions } from './options/options.js'
import { resolveOptions } from './options/resolve-options.js'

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
