import { createRequire } from 'node:module'
import { Command as Parser, CommanderError, Option } from 'commander'
import { InputError } from '../compiler.js'
import { suggest } from '../compiler/suggest.js'
import { EXIT, type Command, type Flag } from './command.js'
import { build } from './commands/build.js'
import { check } from './commands/check.js'
import { cost } from './commands/cost.js'
import { dev } from './commands/dev.js'
import { diff } from './commands/diff.js'
import { eject } from './commands/eject.js'
import { list } from './commands/list.js'
import { upgrade } from './commands/upgrade.js'
import { verify } from './commands/verify.js'
import { print, printError, printJson } from './terminal.js'

const COMMANDS = new Map(Object.entries({ list, eject, build, dev, diff, check, upgrade, verify, cost }))

const FIRST_STEPS = `
A first override:
  unplugin-overrides eject src/views/card --manifest dist/overrides.manifest.json
  unplugin-overrides build overrides --manifest dist/overrides.manifest.json --out acme.js

Run \`unplugin-overrides <command> --help\` for a command's options.`

function optionFor(name: string, { short, value, repeats, help }: Flag): Option {
  const option = new Option(`${short ? `-${short}, ` : ''}--${name}${value ? ` <${value}>` : ''}`, help)
  if (repeats) option.argParser((next: string, earlier: string[] = []) => [...earlier, next])
  // A command gets each flag under the name that it declared, also one that starts with `no-`.
  return Object.assign(option, { negate: false, attributeName: () => name })
}

const misuse = (name: string, cause: string): InputError =>
  new InputError(`${cause}\nRun \`unplugin-overrides ${name} --help\` for its options.`)

/** Refuses what the parser lets through, or would refuse without a remedy. */
function checkArguments(parser: Parser, command: Command, given: string[]): void {
  const name = parser.name()
  const afterDashes = given.includes('--') ? given.slice(given.indexOf('--') + 1) : []
  const looksLikeFlag = (text: unknown): boolean =>
    typeof text === 'string' && /^-./.test(text) && given.includes(text) && !afterDashes.includes(text)

  const unknown = parser.args.find(looksLikeFlag)
  if (unknown) {
    const known = [...Object.keys(command.flags), 'help'].map((flag) => `--${flag}`)
    throw misuse(name, `There is no option ${unknown}. Did you mean ${suggest(unknown, known, 1)}?`)
  }
  for (const [flag, values] of Object.entries(parser.opts())) {
    const value = [values].flat().find(looksLikeFlag)
    if (value) throw misuse(name, `--${flag} needs a value. If it is "${value}", write --${flag}=${value}.`)
  }
  const extra = parser.args[command.arity]
  if (extra !== undefined) throw misuse(name, `Unexpected argument "${extra}". Quote a path that has spaces.`)
}

function createProgram(given: string[], onExit: (code: number) => void): Parser {
  const program = new Parser('unplugin-overrides')
    .usage('<command> [options]')
    .description('Write overrides as ordinary source, and carry them across releases.')
    .version(createRequire(import.meta.url)('../package.json').version, '-v, --version', 'Show the version.')
    .helpOption('-h, --help', 'Show this help.')
    .helpCommand('help [command]', "Show a command's help.")
    .addHelpText('after', FIRST_STEPS)
    .enablePositionalOptions()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ writeErr: (text) => print(text.trimEnd()), outputError: () => {} })
    .exitOverride()

  for (const [name, command] of COMMANDS) {
    const parser = program
      .command(name)
      .usage(`${command.usage} [options]`)
      .description(command.summary)
      .addHelpText('after', `\n${command.notes}`)
      .allowUnknownOption()
      .allowExcessArguments()
      .exitOverride((error) => {
        if (error.code !== 'commander.optionMissingArgument') throw error
        throw misuse(name, `${given.at(-1)} needs a value.`)
      })
      .action(async () => {
        checkArguments(parser, command, given)
        onExit(await command.run(parser.args, parser.opts()))
      })
    for (const [flag, details] of Object.entries(command.flags)) parser.addOption(optionFor(flag, details))
  }
  return program
}

function checkCommandName([first, second]: string[]): void {
  const name = first === 'help' ? second : first
  if (!name || COMMANDS.has(name) || ['-h', '--help', '-v', '--version'].includes(name)) return
  const hint = `Did you mean ${suggest(name, COMMANDS.keys(), 1)}?`
  throw new InputError(
    `There is no command "${name}". ${hint}\nRun \`unplugin-overrides --help\` for the list.`,
  )
}

/** Runs a command line, and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  let exitCode: number = EXIT.ok
  try {
    checkCommandName(args)
    await createProgram(args, (code) => (exitCode = code)).parseAsync(args, { from: 'user' })
    return exitCode
  } catch (error) {
    // The parser has shown the help or the version.
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.unusable
    // A system error's message names the call and the path. Anything else is a bug, and needs its stack.
    const { message, stack, syscall } = error as NodeJS.ErrnoException
    printError(error instanceof InputError || syscall ? message : String(stack))
    if (args.includes('--json')) printJson({ error: message })
    return EXIT.unusable
  }
}
