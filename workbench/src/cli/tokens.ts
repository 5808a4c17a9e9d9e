import { type Command, Option } from 'commander'
import { type Role, everyItem } from '../client.js'
import { ROLES } from '../roles.js'
import { type Remote, connect, jsonOption, remoteCommand, withDatabase } from './options.js'
import { collect, print, printJson, printList, warn } from './terminal.js'
import { futureTime } from './times.js'

interface CreateOptions extends Remote {
  tenant?: string
  admin?: boolean
  allTenants?: boolean
  role?: Role
  expires?: string
  database?: string
}

async function create(name: string, options: CreateOptions, command: Command): Promise<void> {
  const { tenant = null, admin, allTenants, role, expires, database } = options
  if (!tenant && !admin && !allTenants)
    command.error('error: say whose token it is, with --tenant <id>, --all-tenants or --admin')
  if (allTenants && !role)
    command.error('error: --all-tenants needs a --role. For a token that may do everything, use --admin')
  const request = { name, tenant, role, expires }
  const token = await (database
    ? withDatabase(database, 'existing', async (opened) =>
        (await import('../server/store/tokens.js')).createToken(opened, request),
      )
    : connect(options).createToken(request))
  if (options.json) return printJson(token)
  warn(`Created token ${token.id}. It is shown only this once:`)
  print(token.secret)
}

export function addTokenCommands(program: Command): void {
  const token = program.command('token').description('create, list and revoke tokens')

  remoteCommand(token, 'create <name>', 'create a token; its name is the author of what it saves')
    .option('--tenant <id>', 'for this tenant alone')
    .addOption(new Option('--all-tenants', 'for every tenant, in one role').conflicts('tenant'))
    .addOption(new Option('--admin', 'for everything').conflicts(['tenant', 'allTenants', 'role']))
    .addOption(new Option('--role <role>', 'what it may do; a publisher by default').choices(ROLES))
    .option('--expires <time>', 'a time with its zone, or a length of time such as 12h or 90d', futureTime)
    .option('--database <file or url>', 'write to the database itself, which needs no token')
    .addOption(jsonOption())
    .action(create)

  remoteCommand(token, 'list', 'list the tokens')
    .addOption(jsonOption())
    .action(async (options: Remote) =>
      printList(await collect(everyItem(connect(options).tokens)), options, {
        ID: ({ id }) => id,
        NAME: ({ name }) => name,
        FOR: ({ tenant, role }) => tenant ?? (role ? '(all)' : '(admin)'),
        ROLE: ({ role }) => role,
        CREATED: ({ created }) => created,
        EXPIRES: ({ expires }) => expires,
        REVOKED: ({ revoked }) => revoked,
      }),
    )

  remoteCommand(token, 'revoke <id>', 'revoke a token, on every instance at once').action(
    async (id: string, options: Remote) =>
      print(`Revoked the token of ${(await connect(options).revokeToken(id)).name}.`),
  )
}
