import type { Command } from 'commander'
import { type Client, everyItem } from '../client.js'
import { type Remote, connect, jsonOption, remoteCommand } from './options.js'
import { collect, print, printJson, printList, warn } from './terminal.js'

export async function publishDraft(
  client: Client,
  id: string,
  revision: number,
  release?: string,
): Promise<void> {
  const { tenant, releases } = await client.publish(id, { revision, release })
  for (const { release: reached, status } of releases) {
    if (status === 'broken')
      warn(`Revision ${revision} is broken on the later release ${reached}, which is unchanged.`)
    else
      print(
        `Published revision ${revision}${status === 'stale' ? ' (stale)' : ''}: ${client.scriptUrl(id, reached)}`,
      )
  }
  if (!tenant.enabled || !(await client.me()).enabled)
    warn('Overrides are switched off, so pages will not get it yet.')
}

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

export const releaseHelp = 'the release that is live, if it is not the last one uploaded'

export function addTenantCommands(program: Command): void {
  const tenant = program.command('tenant').description('create and list tenants')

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

  remoteCommand(program, 'publish <tenant>', "publish a tenant's draft")
    .option('--release <id>', releaseHelp)
    .action(async (id: string, options: Remote & { release?: string }) => {
      const client = connect(options)
      await publishDraft(client, id, (await client.tenant(id)).draft, options.release)
    })

  remoteCommand(program, 'history <tenant>', "list a tenant's saves and publishes, newest first")
    .addOption(jsonOption())
    .action(history)
}
