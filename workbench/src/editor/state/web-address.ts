/** What someone typed, as an http or https URL. Throws an error that says what is expected. */
export function parseAddress(text: string): URL {
  const typed = text.trim()
  const loopback = /^(?:localhost|127\.\d+\.\d+\.\d+|\[::1\])(?:[:/]|$)/.test(typed)
  const hasScheme = /^[a-z][a-z\d+.-]*:(?!\d)/i.test(typed)
  const full = hasScheme ? typed : `${loopback ? 'http' : 'https'}://${typed}`
  const url = URL.canParse(full) ? new URL(full) : undefined
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Error('Give a web address, such as https://shop.example.com.')
  return url
}

/** A draft that ran on the workbench's origin could read the token that the served editor keeps there. */
export function requireOtherOrigin(page: string, workbench: string): void {
  if (new URL(page).origin === new URL(workbench).origin)
    throw new Error(
      "A page on the workbench's own origin cannot be previewed, as its drafts could read your token.",
    )
}
