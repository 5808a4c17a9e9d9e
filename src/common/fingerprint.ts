/** A quick 64-bit hash that tells one version of a text from the next. It is not for security. */
export function fingerprint(text: string): string {
  let [low, high] = [0x811c9dc5, text.length]
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193)
    high = Math.imul(((high << 5) | (high >>> 27)) ^ low, 0x9e3779b1)
  }
  return (high >>> 0).toString(36) + (low >>> 0).toString(36)
}
