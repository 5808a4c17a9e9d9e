export interface WorkbenchOptions {
  /** The path of a SQLite file, which is made if it is missing, or a `postgres://` URL. */
  database?: string
  /** Seconds to wait for the database's answer to a read. A write waits three times as long. */
  databaseTimeout?: number
  host?: string
  /** 0 takes a free one. */
  port?: number
  /** Gets each line of the log, as JSON with its line break. There is no log without it. */
  log?: (line: string) => void
  logLevel?: 'debug' | 'info' | 'warn' | 'error' | 'silent'
  /** Requests a minute for each token, on each instance. */
  rateLimit?: number
  /** Seconds for which a CDN may serve a script without asking. */
  cdnMaxAge?: number
  /** Seconds of processor time that one tenant's sources may take to compile. */
  compileTimeout?: number
  /** The addresses or CIDR ranges, with commas between, of proxies whose `X-Forwarded-For` is believed. */
  trustProxy?: string
  /** The page that the editor previews, with `{tenant}` for the tenant's ID. */
  previewUrl?: string
  /** A checkout of the app, whose own bundler, loaders and plugins then compile the overrides. */
  project?: string
  /** The project's bundler config, if it has none of the usual names. */
  config?: string
  /** Seconds that the project's toolchain may take over one tenant's sources, its own start included. */
  projectTimeout?: number
  /** Megabytes that the project's toolchain may use. */
  projectMemory?: number
  /** Lets a rollout halt itself when visitors' reports show it failing more than the stable version. */
  autoHalt?: boolean
  /** Gets a signed POST when a tenant starts failing, and when a rollout halts. */
  webhookUrl?: string
  /** The key that signs it. */
  webhookSecret?: string
}

export const DEFAULTS = {
  database: 'workbench.db',
  databaseTimeout: 10,
  host: '127.0.0.1',
  port: 4780,
  logLevel: 'info',
  rateLimit: 1200,
  cdnMaxAge: 10,
  compileTimeout: 10,
  projectTimeout: 60,
  projectMemory: 2048,
  autoHalt: false,
} as const

export type Settings = WorkbenchOptions & Required<Pick<WorkbenchOptions, keyof typeof DEFAULTS>>

export const withDefaults = (options: WorkbenchOptions): Settings => ({
  ...DEFAULTS,
  ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
})
