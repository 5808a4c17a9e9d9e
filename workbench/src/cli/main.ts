import { Command, CommanderError } from 'commander'
import { WorkbenchError } from '../client.js'
import { Refusal } from '../server/refusal.js'
import { addExtensionCommand } from './extension.js'
import { addFleetCommands } from './fleet.js'
import { addHealthCommand } from './health.js'
import { addPublishCommands } from './publish.js'
import { addLinkCommands, addReviewCommands } from './reviews.js'
import { addServe } from './serve.js'
import { addSyncCommands } from './sync.js'
import { addTenantCommands } from './tenants.js'
import { Failure, describeProblem, indent, warn } from './terminal.js'
import { addTokenCommands } from './tokens.js'
import { addTransferCommands } from './transfer.js'
import { addReleaseCommands } from './upload.js'
import { addVerifyCommand } from './verify.js'

/** package.json's, put in by scripts/build.js. */
declare const VERSION: string

function explain(error: unknown): string {
  if (error instanceof WorkbenchError)
    return [error.message, ...(error.problems ?? []).map((problem) => indent(describeProblem(problem)))].join(
      '\n',
    )
  if (!(error instanceof Error)) return String(error)
  // Each of the plugin's entry points can have its own copy of `InputError`.
  const expected =
    error instanceof Failure || error instanceof Refusal || error.name === 'InputError' || 'syscall' in error
  return expected ? error.message : String(error.stack)
}

/** Exits with 0 for success, 1 for a failure or a finding, and 2 for wrong usage. */
export async function main(argv: string[]): Promise<void> {
  const program = new Command('unplugin-overrides-workbench')
    .description("Stores, publishes, migrates and rolls back every customer's overrides.")
    .version(VERSION)
    .showHelpAfterError('Run it with --help for the usage.')
    .exitOverride()

  addServe(program.commandsGroup('Run it:'))
  addTransferCommands(program)
  addTokenCommands(program)
  addExtensionCommand(program)
  addReleaseCommands(program.commandsGroup('Releases:'))
  addVerifyCommand(program)
  addTenantCommands(program.commandsGroup('Tenants:'))
  addSyncCommands(program)
  addPublishCommands(program.commandsGroup('Publishing:'))
  addReviewCommands(program)
  addLinkCommands(program)
  addHealthCommand(program)
  addFleetCommands(program.commandsGroup('The fleet:'))

  // `… | head` closes the pipe early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error
  })
  try {
    await program.parseAsync(argv)
  } catch (error) {
    if (!(error instanceof CommanderError)) warn(explain(error))
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : 1
  }
}
