export interface RendererOptions {
  /** The built server bundle, which exports `render`. */
  entry: string | URL
  /** The browser build's manifest. With it, a script finds the packages that the server's build has under other IDs. */
  manifest?: string | URL
  /** How many tenants' threads may be alive at once. Default: 8. */
  maxTenants?: number
  /** The megabytes of JavaScript heap for each tenant. Default: 256. */
  memory?: number
  /** The milliseconds that a tenant's render may take, to the end of its stream, and that it may wait for a thread. Default: 10000. */
  timeout?: number
  /** Told why a tenant got the stock page, or a broken stream. Default: `console.error`. */
  onError?(error: Error, tenant: string): void
}

export interface Tenant {
  name: string
  /** The text of its compiled script. */
  script: string
  /** Where the browser gets that script: a full URL, or a path from the root. */
  url: string
  /** The CSP nonce of this response. */
  nonce?: string
}

export interface Rendered<Output> {
  /** What `render` gave. A stream of any kind, by itself or as `body`, comes as a web `ReadableStream`. */
  output: Output
  /** The tenant's styles and script, as HTML for the end of `<head>`. */
  head: string
  /** False for the stock page. */
  overridden: boolean
}

export interface Renderer {
  /** Calls the bundle's `render` with a tenant's overrides, or with none. It rejects only if the stock app fails. */
  render<Output = string>(tenant: Tenant | null | undefined, ...args: unknown[]): Promise<Rendered<Output>>
  /** Ends every thread, once the renders that are under way have ended. */
  close(): Promise<void>
}
