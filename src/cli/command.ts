import type { Status } from '../compiler.js'

export const EXIT = {
  ok: 0,
  /** Errors in overrides, breaking changes, conflicts. */
  failed: 1,
  /** The command could not do its work: bad arguments, or a manifest or folder that cannot be read. */
  unusable: 2,
  stale: 3,
} as const

export const exitCodeOf = (status: Status, allowsStale: boolean | undefined): number =>
  ({ fine: EXIT.ok, stale: allowsStale ? EXIT.ok : EXIT.stale, broken: EXIT.failed })[status]

export const DEFAULT_FOLDER = 'overrides'

export interface Flag {
  /** What its value is called in the help. A flag without one is a switch. */
  value?: string
  short?: string
  /** It may be given several times. */
  repeats?: true
  help: string
}

export type Values<Flags> = {
  [Name in keyof Flags]?: Flags[Name] extends { repeats: true }
    ? string[]
    : Flags[Name] extends { value: string }
      ? string
      : boolean
}

export interface Command<Flags extends Record<string, Flag> = Record<string, Flag>> {
  summary: string
  /** Its arguments, as the help shows them. */
  usage: string
  /** The most arguments that it takes. */
  arity: number
  flags: Flags
  /** The end of its help. */
  notes: string
  run(args: string[], flags: Values<Flags>): Promise<number> | number
}

export const defineCommand = <Flags extends Record<string, Flag>>(command: Command<Flags>): Command =>
  command as unknown as Command

export const FLAGS = {
  manifest: {
    value: 'file',
    short: 'm',
    help: "The release's manifest, or its URL. Default: overrides.manifest.json in ., .overrides, dist, build, .next or .output.",
  },
  dir: { value: 'dir', short: 'd', help: `The override folder. Default: ${DEFAULT_FOLDER}.` },
  each: { value: 'dir', help: 'Take every folder inside this one.' },
  json: { help: 'Print the result as JSON.' },
  stack: {
    help: "A file's own path gives the override of the script below this one, and only then the original.",
  },
  name: { value: 'name', help: 'The script replaces an earlier one of this name. Default: overrides.' },
}
