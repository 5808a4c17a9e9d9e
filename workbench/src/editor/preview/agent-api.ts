/** What the editor calls inside the previewed page, and how it reads the answers. */

export interface PageError {
  message: string
  stack: string
  /** Whether the runtime caught it, as it does when a factory throws. */
  caught: boolean
  /** The app's framework caught it and only logged it, and may show a fallback from now on. */
  logged?: boolean
}

export interface PageReport {
  /** Changes whenever the rest does. */
  serial: number
  /** `lacksLayer` is for a build with `live: 'preview'` that has started without its live layer. */
  runtimes: { namespace: string; release: string; lacksLayer: boolean }[]
  /** The overrides that the page cannot show in whole until it loads again. */
  stale: string[]
  /** The script that was in place before the app started. */
  startup?: string
  /** The app has nothing on the screen. */
  blank: boolean
  /** The errors since the report before. */
  errors: PageError[]
}

export interface Agent {
  /** Resolves with the error that undid the script, or with `null`. */
  apply(namespace: string, script: () => void): Promise<PageError | null>
  /** The same, before the app has started, and with the live layer if the build lacks it. Errors come in later reports. */
  start(namespace: string, script: () => void, name: string, addLayer: () => void): void
  /** Lets the user click on a component, and gives its module's name and those around it. Without `names`, it calls that off. */
  pick(namespace: string, names?: Record<string, string>): Promise<string[] | null>
  /** Resolves once the page has something to tell that the report with this serial did not, or at once while it loads. */
  watch(serial: number): Promise<PageReport>
}

const fields = (value: unknown): Record<string, unknown> => Object(value)
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value.slice(0, 20) : [])
const text = (value: unknown, limit: number): string =>
  typeof value === 'string' ? value.slice(0, limit) : ''

export function readError(value: unknown): PageError {
  const { message, stack, caught, logged } = fields(value)
  return {
    message: text(message, 2000),
    stack: text(stack, 20_000),
    caught: caught === true,
    logged: logged === true,
  }
}

export const readPicked = (value: unknown): string[] | undefined =>
  Array.isArray(value) ? list(value).map((name) => text(name, 1000)) : undefined

/** Nothing for an answer that is no report, as when the page went away in the meantime. */
export function readReport(value: unknown): PageReport | undefined {
  const { serial, runtimes, startup, blank, stale, errors } = fields(value)
  if (typeof serial !== 'number') return undefined
  return {
    serial,
    runtimes: list(runtimes)
      .map(fields)
      .map(({ namespace, release, lacksLayer }) => ({
        namespace: text(namespace, 1000),
        release: text(release, 200),
        lacksLayer: lacksLayer === true,
      })),
    stale: list(stale).map((file) => text(file, 1000)),
    startup: text(startup, 200),
    blank: blank === true,
    errors: list(errors).map(readError),
  }
}
