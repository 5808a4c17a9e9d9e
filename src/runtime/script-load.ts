import type { Result } from './api.js'

/**
 * How `loadOverrides` and a compiled script talk, through a property of the script's element. Each must work
 * with every version of the other, so fields may be added here but never changed.
 */
export interface ScriptLoad {
  /** Set once the wait is over. From then on the script must change nothing. */
  expired?: boolean
  /** The script adds the outcome of each batch that it starts. */
  results: Promise<Result>[]
  /** The option of that name. A workbench's script chooses its side of a rollout by it. */
  visitor?: string
  /** A workbench's script sets this to the revision that it ran. */
  revision?: number
  /** In a rollout's script, the lines above the side that ran. */
  linesBefore?: number
  /** On a server, the script gives its name and its stylesheets to this. They can be read once the app has loaded. */
  takeStyles?(name: string, read: () => string[]): void
}

export type LoadedScript = HTMLScriptElement & { overridesLoad?: ScriptLoad }
