import { type Command, Option } from 'commander'
import { type Client, type Publish, type Rollout, everyItem } from '../client.js'
import { type Remote, connect, jsonOption, remoteCommand, wholeNumber } from './options.js'
import { Failure, collect, describeProblem, print, printList, warn } from './terminal.js'

export const releaseHelp = 'the release that is live, if it is not the last one uploaded'

export const percentOption = () =>
  new Option('--percent <number>', 'roll it out to this share of visitors').argParser(wholeNumber(1, 100))

export async function publishRevision(client: Client, id: string, request: Publish): Promise<void> {
  const { revision } = request
  const { tenant, releases, rollout, warnings = [] } = await client.publish(id, request)
  for (const warning of warnings) warn(`Warning: ${describeProblem(warning)}`)
  const share = rollout ? ` to ${rollout.percent}% of visitors` : ''
  for (const { release, status } of releases) {
    if (status === 'broken')
      warn(`Revision ${revision} is broken on the later release ${release}, which is unchanged.`)
    else
      print(
        `Published revision ${revision}${status === 'stale' ? ' (stale)' : ''}${share}: ${client.scriptUrl(id, release)}`,
      )
  }
  if (!tenant.enabled || !(await client.me()).enabled)
    warn('Overrides are switched off, so pages will not get it yet.')
}

async function runningRollout(client: Client, id: string): Promise<Rollout> {
  const [last] = (await client.rollouts(id, { limit: 1 })).items
  if (last?.status === 'running') return last
  throw new Failure(
    `"${id}" has no rollout that is running.${last?.reason ? ` The last one ended: ${last.reason}` : ''}`,
  )
}

async function moveRollout(id: string, percent: number, options: Remote): Promise<void> {
  const client = connect(options)
  await publishRevision(client, id, { revision: (await runningRollout(client, id)).revision, percent })
}

export function addPublishCommands(program: Command): void {
  remoteCommand(program, 'publish <tenant>', "publish a tenant's draft")
    .option('--release <id>', releaseHelp)
    .addOption(percentOption())
    .option('--revision <number>', 'the revision under review, if the draft has moved on', wholeNumber(0))
    .option('--anyway', 'even if its review says that it threw in the preview')
    .action(async (id: string, options: Remote & Partial<Publish>) => {
      const client = connect(options)
      const { revision = (await client.tenant(id)).draft, release, percent, anyway } = options
      await publishRevision(client, id, { revision, release, percent, anyway })
    })

  const rollout = program.command('rollout').description('raise, finish, abort and list staged rollouts')

  remoteCommand(rollout, 'set <tenant>', "change the running rollout's share of visitors")
    .argument('<percent>', 'from 1 to 99', wholeNumber(1, 99))
    .action(moveRollout)

  remoteCommand(rollout, 'finish <tenant>', 'publish the running rollout to everyone').action(
    (id: string, options: Remote) => moveRollout(id, 100, options),
  )

  remoteCommand(rollout, 'abort <tenant>', 'give every visitor the stable version').action(
    async (id: string, options: Remote) =>
      print(`Aborted the rollout of revision ${(await connect(options).abortRollout(id)).revision}.`),
  )

  remoteCommand(rollout, 'list <tenant>', "list a tenant's rollouts, newest first")
    .addOption(jsonOption())
    .action(async (id: string, options: Remote) => {
      const client = connect(options)
      printList(await collect(everyItem((page) => client.rollouts(id, page))), options, {
        STARTED: ({ started }) => started,
        REVISION: ({ revision }) => revision,
        PERCENT: ({ percent }) => percent,
        BY: ({ author }) => author,
        STATUS: ({ status }) => status,
        REASON: ({ reason }) => reason,
      })
    })
}
