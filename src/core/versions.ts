import { OverridesError } from './errors.js'

const compare = (a: string, b: string): number =>
  a.replace(/-.*/, '').localeCompare(b, 'en', { numeric: true })

export function checkVersion(bundler: string, version: string, [from, below]: [string, string]): void {
  if (compare(version, from) >= 0 && compare(version, below) < 0) return
  const remedy = compare(version, from) < 0 ? `Upgrade ${bundler}.` : 'Upgrade unplugin-overrides.'
  throw new OverridesError(
    `${bundler} ${version} is not supported: this needs at least ${from} and below ${below}. ${remedy}`,
  )
}
