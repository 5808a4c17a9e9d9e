/** The offset of the first conflict that is still marked in a text, or -1. */
export function findConflict(text: string): number {
  const start = text.search(/^<{7} /m)
  return start >= 0 && /^>{7} /m.test(text.slice(start)) ? start : -1
}
