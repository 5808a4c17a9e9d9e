import { OverridesError } from '../common/errors.js'

/** A pre-release counts as its release. */
function compare(a: string, b: string): number {
  const [left, right] = [a, b].map((version) => version.split(/[.-]/, 3).map(Number)) as [number[], number[]]
  return right.map((part, index) => (left[index] ?? 0) - part).find(Boolean) ?? 0
}

export function checkVersion(bundler: string, version: string, [from, below]: [string, string]): void {
  if (compare(version, from) >= 0 && compare(version, below) < 0) return
  const remedy = compare(version, from) < 0 ? `Upgrade ${bundler}.` : 'Upgrade unplugin-overrides.'
  throw new OverridesError(
    `${bundler} ${version} is not supported: this needs at least ${from} and below ${below}. ${remedy}`,
  )
}
