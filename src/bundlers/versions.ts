import { OverridesError } from '../common/errors.js'
import { isNewer } from '../common/version.js'

export function checkVersion(bundler: string, version: string, [from, below]: [string, string]): void {
  if (!isNewer(from, version) && isNewer(below, version)) return
  const remedy = isNewer(from, version) ? `Upgrade ${bundler}.` : 'Upgrade unplugin-overrides.'
  throw new OverridesError(
    `${bundler} ${version} is not supported: this needs at least ${from} and below ${below}. ${remedy}`,
  )
}
