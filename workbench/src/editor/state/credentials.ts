/** The workbench's address and token, in the storage of the editor's own origin. */

export interface Credentials {
  url: string
  token: string
}

const KEY = 'overrides.credentials'
const FORMAT = 1

export function readCredentials(): Credentials | undefined {
  try {
    const { format, url, token } = JSON.parse(
      sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? '{}',
    )
    return format === FORMAT && typeof url === 'string' && typeof token === 'string'
      ? { url, token }
      : undefined
  } catch {
    return undefined
  }
}

export function forgetCredentials(): void {
  sessionStorage.removeItem(KEY)
  localStorage.removeItem(KEY)
}

/** Without `remember`, they last as long as this tab. */
export function storeCredentials(credentials: Credentials, remember: boolean): void {
  forgetCredentials()
  const store = remember ? localStorage : sessionStorage
  store.setItem(KEY, JSON.stringify({ format: FORMAT, ...credentials }))
}
