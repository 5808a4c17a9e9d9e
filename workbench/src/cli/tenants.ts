import type { Command } from 'commander'
import { everyItem } from '../client.js'
import { type Remote, connect, jsonOption, remoteCommand } from './options.js'
import { Failure, ask, collect, print, printJson, printList, warn } from './terminal.js'

async function history(id: string, options: Remote): Promise<void> {
  const client = connect(options)
  const revisions = await collect(everyItem((page) => client.revisions(id, page)))
  const publications = await collect(everyItem((page) => client.publications(id, page)))
  if (options.json) return printJson({ revisions, publications })
  const events = [
    ...publications.map((event) => ({
      ...event,
      what: event.revision === null ? 'unpublished' : 'published',
      message: '',
    })),
    ...revisions.map((event) => ({ ...event, what: 'saved' })),
  ].sort((a, b) => Date.parse(b.time) - Date.parse(a.time))
  printList(events, options, {
    TIME: ({ time }) => time,
    EVENT: ({ what }) => what,
    REVISION: ({ revision }) => revision,
    BY: ({ author }) => author,
    JOB: ({ job }) => job,
    MESSAGE: ({ message }) => message,
  })
}

async function remove(id: string, options: Remote & { yes?: boolean }, command: Command): Promise<void> {
  const client = connect(options)
  const { name, draft, published } = await client.tenant(id)
  if (!options.yes) {
    if (!process.stdin.isTTY) command.error(`error: this erases "${id}" for good. To go on, pass --yes`)
    warn(`This erases the sources, history, scripts and tokens of ${name}. It cannot be undone.`)
    const typed = await ask("Type the tenant's ID to go on: ")
    if (typed.trim() !== id) throw new Failure('That is not its ID. Nothing was deleted.')
  }
  await client.seeing({ draft, published }).deleteTenant(id)
  print(`Erased the tenant ${id}.`)
}

export function addTenantCommands(program: Command): void {
  const tenant = program.command('tenant').description('create, list and delete tenants')

  remoteCommand(tenant, 'create <id>', 'create a tenant; its ID goes into its script URL')
    .option('--name <name>', 'a name for people')
    .action(async (id: string, options: Remote & { name?: string }) => {
      await connect(options).createTenant({ id, name: options.name })
      print(`Created the tenant ${id}.`)
    })

  remoteCommand(tenant, 'list', 'list the tenants')
    .option('--conflicts', 'only those with merge conflicts to resolve')
    .addOption(jsonOption())
    .action(async ({ conflicts, ...options }: Remote & { conflicts?: boolean }) => {
      const client = connect(options)
      printList(await collect(everyItem((page) => client.tenants({ ...page, conflicts }))), options, {
        ID: ({ id }) => id,
        NAME: ({ name }) => name,
        SWITCH: ({ enabled }) => (enabled ? 'on' : 'off'),
        DRAFT: ({ draft }) => draft,
        PUBLISHED: ({ published }) => published,
        CONFLICTS: (item) => item.conflicts.join(', ') || null,
      })
    })

  remoteCommand(tenant, 'delete <id>', "erase a tenant's sources, history, scripts and tokens")
    .option('--yes', 'do not ask first')
    .action(remove)

  remoteCommand(program, 'history <tenant>', "list a tenant's saves and publishes, newest first")
    .addOption(jsonOption())
    .action(history)
}
