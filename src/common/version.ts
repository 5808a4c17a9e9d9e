/** This package's own. A test holds it to package.json, which cannot be read in browsers. */
export const VERSION = '0.1.0'

/** A pre-release counts as its release. */
export function isNewer(version: string, other: string): boolean {
  const [left, right] = [version, other].map((text) => text.split(/[.-]/, 3).map(Number)) as [
    number[],
    number[],
  ]
  return (right.map((part, index) => (left[index] ?? 0) - part).find(Boolean) ?? 0) > 0
}

/** What to do about a manifest that a later version wrote. Nothing if it did not, or differs by a patch alone. */
export function updateAdvice(pluginVersion: unknown): string | undefined {
  const minorOf = (version: string): string => version.split('.', 2).join('.')
  if (typeof pluginVersion !== 'string' || !isNewer(minorOf(pluginVersion), minorOf(VERSION)))
    return undefined
  return (
    `The app was built with unplugin-overrides ${pluginVersion}, and this is ${VERSION}. ` +
    'Update unplugin-overrides for the command line, or unplugin-overrides-workbench for a workbench.'
  )
}
