import { createRequire } from 'node:module'
import { parseArgs } from 'node:util'
import { InputError } from '../compiler.js'
import { suggest } from '../compiler/suggest.js'
import { EXIT, type Command, type Flag } from './command.js'
import { build } from './commands/build.js'
import { check } from './commands/check.js'
import { dev } from './commands/dev.js'
import { diff } from './commands/diff.js'
import { eject } from './commands/eject.js'
import { list } from './commands/list.js'
import { upgrade } from './commands/upgrade.js'
import { print, printError, printJson } from './terminal.js'

const COMMANDS = new Map(Object.entries({ list, eject, build, dev, diff, check, upgrade }))
const HELP: Flag = { short: 'h', help: 'Show this help.' }

function table(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length))
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n')
}

const overview = (): string => `Usage: unplugin-overrides <command> [options]

Write overrides as ordinary source, and carry them across releases.

${table([...COMMANDS].map(([name, { summary }]) => [name, summary]))}

A first override:
  unplugin-overrides eject src/views/card --manifest dist/overrides.manifest.json
  unplugin-overrides build overrides --manifest dist/overrides.manifest.json --out acme.js

Run \`unplugin-overrides <command> --help\` for a command's options, or \`--version\`.`

function helpFor(name: string, { usage, summary, flags, notes }: Command): string {
  const rows = Object.entries({ ...flags, help: HELP }).map(
    ([flag, { short, value, help }]): [string, string] => [
      `${short ? `-${short},` : '   '} --${flag}${value ? ` <${value}>` : ''}`,
      help,
    ],
  )
  return `Usage: unplugin-overrides ${name} ${usage} [options]\n\n${summary}\n\n${table(rows)}\n\n${notes}`
}

function run(name: string, command: Command, args: string[]): Promise<number> | number {
  const flags = Object.entries({ ...command.flags, help: HELP })
  const options = Object.fromEntries(
    flags.map(([flag, { value, short }]) => [
      flag,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  )
  const misuse = (cause: string): InputError =>
    new InputError(`${cause}\nRun \`unplugin-overrides ${name} --help\` for its options.`)
  let parsed
  try {
    parsed = parseArgs({ args, options, allowPositionals: true })
  } catch (error) {
    const { message } = error as Error
    const unknown = /^Unknown option '(.+?)'/.exec(message)?.[1]
    const known = flags.map(([flag]) => `--${flag}`)
    throw misuse(
      unknown ? `There is no option ${unknown}. Did you mean ${suggest(unknown, known, 1)}?` : message,
    )
  }
  if (parsed.values.help) {
    print(helpFor(name, command))
    return EXIT.ok
  }
  const extra = parsed.positionals[command.arity]
  if (extra !== undefined) throw misuse(`Unexpected argument "${extra}". Quote a path that has spaces.`)
  return command.run(parsed.positionals, parsed.values as never)
}

/** Runs a command line, and gives its exit code. */
export async function main([name, ...args]: string[]): Promise<number> {
  if (name === '--version' || name === '-v') {
    print(createRequire(import.meta.url)('../package.json').version)
    return EXIT.ok
  }
  if (name === 'help' && args[0]) return main([args[0], '--help'])
  if (!name || ['help', '--help', '-h'].includes(name)) {
    print(overview())
    return name ? EXIT.ok : EXIT.unusable
  }
  try {
    const command = COMMANDS.get(name)
    if (command) return await run(name, command, args)
    const hint = `Did you mean ${suggest(name, COMMANDS.keys(), 1)}?`
    throw new InputError(
      `There is no command "${name}". ${hint}\nRun \`unplugin-overrides --help\` for the list.`,
    )
  } catch (error) {
    // A system error's message names the call and the path. Anything else is a bug, and needs its stack.
    const { message, stack, syscall } = error as NodeJS.ErrnoException
    printError(error instanceof InputError || syscall ? message : String(stack))
    if (args.includes('--json')) printJson({ error: message })
    return EXIT.unusable
  }
}
