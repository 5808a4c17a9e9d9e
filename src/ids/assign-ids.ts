import { OverridesError } from '../common/errors.js'
import { groupBy } from '../common/group-by.js'
import { idOf, type HashOptions } from './id-of-path.js'

/**
 * Each path's ID. Those of `fixed` are exactly the formula's. Other paths that collide all get one character
 * more, until they differ, so the result does not depend on their order.
 */
export function assignIds(
  paths: string[],
  fixed: ReadonlySet<string>,
  options: HashOptions,
): Map<string, string> {
  const ids = new Map<string, string>()
  let waiting = [...new Set(paths)]
  for (let length = options.hashDigestLength; waiting.length > 0; length++) {
    const groups = groupBy(waiting, (path) => idOf(path, options, length))
    waiting = []
    for (const [id, group] of groups) {
      const owners = group.length === 1 ? group : group.filter((path) => fixed.has(path)).sort()
      if (owners.length > 1) {
        throw new OverridesError(
          `"${owners[0]}" and "${owners[1]}" both have the ID ${id}, and overrides can name both. ` +
            'Give one of them another path with the `mapping` option, or raise `hashDigestLength`, which changes every ID.',
        )
      }
      for (const path of group) {
        if (path === owners[0]) ids.set(path, id)
        else waiting.push(path)
      }
    }
  }
  return ids
}
