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
