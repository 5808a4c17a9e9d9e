import { type Command, Option } from 'commander'
import { type Client, type Publish, type Seen, type Standing, everyItem, seenIn } from '../client.js'
import { beforePublishing } from '../consequences.js'
import { type Remote, connect, jsonOption, remoteCommand, wholeNumber, yesOption } from './options.js'
import { Failure, collect, confirm, describeProblem, print, printList, warn } from './terminal.js'

export const releaseHelp = 'the release that is live, if it is not the last one uploaded'

export const percentOption = () =>
  new Option('--percent <number>', 'roll it out to this share of visitors').argParser(wholeNumber(1, 100))

/** @param seen What the person has named. The rest is held to what they were warned of. */
export async function publishRevision(
  client: Client,
  id: string,
  request: Publish,
  { yes, seen }: { yes?: boolean; seen?: Seen },
): Promise<void> {
  const { revision } = request
  const [standing, me, reviews] = await Promise.all([
    client.standing(id),
    client.me(),
    client.reviews(id, { limit: 1 }),
  ])
  const told = beforePublishing(standing, revision, me.name)
  const [last] = reviews.items
  if (last?.revision === revision && ['withdrawn', 'declined'].includes(last.status))
    told.push(`The review of revision ${revision} was ${last.status} by ${last.closer}.`)
  await confirm(told, { yes })

  const { review, rollout: running } = seenIn(standing)
  const published = await client.seeing({ review, rollout: running, ...seen }).publish(id, request)
  const { tenant, releases, rollout, warnings = [] } = published
  for (const warning of warnings)
    if (!told.includes(warning.message)) warn(`Warning: ${describeProblem(warning)}`)
  const share = rollout ? ` to ${rollout.percent}% of visitors` : ''
  for (const { release, status } of releases) {
    if (status === 'broken')
      warn(`Revision ${revision} is broken on the later release ${release}, which is unchanged.`)
    else
      print(
        `Published revision ${revision}${status === 'stale' ? ' (stale)' : ''}${share}: ${client.scriptUrl(id, release)}`,
      )
  }
  if (!tenant.enabled || !me.enabled) warn('Overrides are switched off, so pages will not get it yet.')
}

type RolloutOptions = Remote & { revision?: number }

function requireRollout(standing: Standing, { revision }: RolloutOptions): NonNullable<Seen['rollout']> {
  const { rollout } = seenIn(standing)
  const { tenant, rollout: last } = standing
  if (!rollout)
    throw new Failure(
      `"${tenant.id}" has no rollout that is running.${last?.reason ? ` The last one ended: ${last.reason}` : ''}`,
    )
  if (revision !== undefined && revision !== rollout.revision)
    throw new Failure(
      `The running rollout is ${last!.author}'s of revision ${rollout.revision}, so nothing was changed.`,
    )
  return rollout
}

async function moveRollout(id: string, percent: number, options: RolloutOptions): Promise<void> {
  const client = connect(options)
  const rollout = requireRollout(await client.standing(id), options)
  await publishRevision(
    client,
    id,
    { revision: rollout.revision, percent },
    { ...options, seen: { rollout } },
  )
}

async function abortRollout(id: string, options: RolloutOptions): Promise<void> {
  const client = connect(options)
  const standing = await client.standing(id)
  const rollout = requireRollout(standing, options)
  const { author } = standing.rollout!
  if (author !== (await client.me()).name)
    await confirm([`It ends ${author}'s rollout of revision ${rollout.revision}.`], options)
  await client.seeing({ rollout }).abortRollout(id)
  print(`Aborted the rollout of revision ${rollout.revision}.`)
}

async function publish(id: string, options: Remote & Partial<Publish> & { review?: number }): Promise<void> {
  const client = connect(options)
  const { review, release, percent, anyway } = options
  const [reviewed] =
    review === undefined ? [] : (await client.reviews(id, { after: String(review + 1), limit: 1 })).items
  if (reviewed?.id !== review)
    throw new Failure(`"${id}" has no review ${review}. \`review list\` gives their IDs.`)
  const revision = options.revision ?? reviewed?.revision ?? (await client.tenant(id)).draft
  await publishRevision(
    client,
    id,
    { revision, release, percent, anyway },
    { ...options, seen: reviewed && { review } },
  )
}

export function addPublishCommands(program: Command): void {
  remoteCommand(program, 'publish <tenant>', "publish a tenant's draft")
    .option('--release <id>', releaseHelp)
    .addOption(percentOption())
    .option(
      '--revision <number>',
      'the revision that you looked at: the draft, or the one under review',
      wholeNumber(0),
    )
    .addOption(
      new Option('--review <id>', 'accept this review, if it is still open')
        .argParser(wholeNumber(1, 2 ** 31 - 2))
        .conflicts('revision'),
    )
    .option('--anyway', 'even if its review says that it threw in the preview')
    .addOption(yesOption())
    .action(publish)

  const rollout = program.command('rollout').description('raise, finish, abort and list staged rollouts')
  const steer = (usage: string, description: string) =>
    remoteCommand(rollout, usage, description).option(
      '--revision <number>',
      'only if the rollout is of this revision',
      wholeNumber(0),
    )

  steer('set <tenant>', "change the running rollout's share of visitors")
    .argument('<percent>', 'from 1 to 99', wholeNumber(1, 99))
    .addOption(yesOption())
    .action(moveRollout)

  steer('finish <tenant>', 'publish the running rollout to everyone')
    .addOption(yesOption())
    .action((id: string, options: RolloutOptions) => moveRollout(id, 100, options))

  steer('abort <tenant>', 'give every visitor the stable version').addOption(yesOption()).action(abortRollout)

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
      for (const warning of (await client.standing(id)).rolloutWarnings) warn(`Warning: ${warning}`)
    })
}
