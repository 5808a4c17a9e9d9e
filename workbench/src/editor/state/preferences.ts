/** Small choices that this browser remembers. Losing one costs a click, so a full storage is no error. */

const keyOf = (name: string): string => `overrides.preference.1 ${name}`

export const readPreference = (name: string): string | undefined =>
  localStorage.getItem(keyOf(name)) ?? undefined

export function storePreference(name: string, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(keyOf(name))
    else localStorage.setItem(keyOf(name), value)
  } catch {
    // See above.
  }
}
