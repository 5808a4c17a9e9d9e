import { type Command, Option } from 'commander'
import { everyItem } from '../client.js'
import { type Remote, connect, jsonOption, remoteCommand, withDatabase } from './options.js'
import { collect, print, printJson, printList, warn } from './terminal.js'

interface CreateOptions extends Remote {
  tenant?: string
  admin?: boolean
  database?: string
}

async function create(name: string, options: CreateOptions, command: Command): Promise<void> {
  const { tenant = null, admin, database } = options
  if (!tenant && !admin) command.error('error: say whose token it is, with --tenant <id> or --admin')
  const token = await (database
    ? withDatabase(database, 'existing', async (opened) =>
        (await import('../server/store/tokens.js')).createToken(opened, name, tenant),
      )
    : connect(options).createToken({ name, tenant }))
  if (options.json) return printJson(token)
  warn(`Created token ${token.id}. It is shown only this once:`)
  print(token.secret)
}

export function addTokenCommands(program: Command): void {
  const token = program.command('token').description('create, list and revoke tokens')

  remoteCommand(token, 'create <name>', 'create a token; its name is the author of what it saves')
    .option('--tenant <id>', 'for this tenant alone')
    .addOption(new Option('--admin', 'for everything').conflicts('tenant'))
    .option('--database <file or url>', 'write to the database itself, which needs no token')
    .addOption(jsonOption())
    .action(create)

  remoteCommand(token, 'list', 'list the tokens')
    .addOption(jsonOption())
    .action(async (options: Remote) =>
      printList(await collect(everyItem(connect(options).tokens)), options, {
        ID: ({ id }) => id,
        NAME: ({ name }) => name,
        FOR: ({ tenant }) => tenant ?? '(admin)',
        CREATED: ({ created }) => created,
        REVOKED: ({ revoked }) => revoked,
      }),
    )

  remoteCommand(token, 'revoke <id>', 'revoke a token, on every instance at once').action(
    async (id: string, options: Remote) =>
      print(`Revoked the token of ${(await connect(options).revokeToken(id)).name}.`),
  )
}
