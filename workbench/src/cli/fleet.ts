import { basename } from 'node:path'
import { Argument, type Command, InvalidArgumentError, Option } from 'commander'
import { type Client, type JobRequest, everyItem } from '../client.js'
import { beforeMerging } from '../consequences.js'
import { describeCounts, followJob } from './follow-job.js'
import { type MigrateOptions, startMigration } from './migrate.js'
import {
  type Remote,
  connect,
  jsonOption,
  remoteCommand,
  repeatable,
  wholeNumber,
  yesOption,
} from './options.js'
import { collect, confirm, print, printList, warn } from './terminal.js'
import { pastTime } from './times.js'

type JobOptions = Remote & MigrateOptions

const jobCommand = (program: Command, usage: string, description: string) =>
  remoteCommand(program, usage, description)
    .option('--tenant <id>', 'only this tenant; repeat it for more', repeatable)
    .option('--dry-run', 'show the diffs, and change nothing')
    .addOption(
      new Option('--approve <job>', 'do just what this dry run showed, or nothing')
        .argParser(wholeNumber(1))
        .conflicts('dryRun'),
    )
    .addOption(yesOption())
    .option('-m, --message <text>', 'the message of the revisions that it makes')
    .addOption(jsonOption())

/** A job with no dry run behind it cannot tell beforehand what it ends, but only what it may. */
async function confirmJob(client: Client, options: JobOptions, warnings: string[] = []): Promise<void> {
  if (options.dryRun || options.approve !== undefined) return
  const busy = (await collect(everyItem(client.tenants)))
    .filter(
      ({ id, review, rollout }) =>
        (review ?? rollout) !== undefined && (options.tenant?.includes(id) ?? true),
    )
    .map(({ id }) => id)
  const names =
    busy.length > 10 ? `${busy.slice(0, 10).join(', ')} and ${busy.length - 10} more` : busy.join(', ')
  const ending = busy.length
    ? [`It may end the open review or the rollout of ${names}. --dry-run shows whether it does.`]
    : []
  await confirm([...warnings, ...ending], options)
}

async function warnOfOlder(client: Client, id: string | undefined): Promise<string[]> {
  const releases = await collect(everyItem(client.releases))
  const target = id === undefined ? releases[0] : releases.find((release) => release.id === id)
  return target ? beforeMerging(target, releases) : []
}

async function run(options: JobOptions, request: JobRequest): Promise<void> {
  const client = connect(options)
  await confirmJob(
    client,
    options,
    request.kind === 'upgrade' ? await warnOfOlder(client, request.release) : [],
  )
  const job = await client
    .seeing({ dryRun: options.approve })
    .createJob({ ...request, dryRun: options.dryRun, message: options.message })
  await followJob(client, job, options)
}

interface UpgradeOptions extends JobOptions {
  previous?: string
  move?: Record<string, string>
  accept?: string[]
  trust?: string[]
}

function addMove(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, from, to] = /^([^=]+)=(.+)$/.exec(text) ?? []
  if (from && to) return { ...earlier, [from]: to }
  throw new InvalidArgumentError('Write it as src/views/card=src/tiles/card.')
}

interface RollbackOptions extends JobOptions {
  to?: string
  job?: number
  all?: boolean
  keepDrafts?: boolean
  force?: boolean
}

function rollback(options: RollbackOptions, command: Command): Promise<void> {
  const { to, job, tenant: tenants, all, keepDrafts, force } = options
  if (job !== undefined) return run(options, { kind: 'undo', job, tenants, force })
  if (!to) command.error('error: say how far back, with --to <time> or --job <id>')
  if (!tenants && !all) command.error('error: say whom to roll back, with --tenant <id> or --all')
  return run(options, { kind: 'rollback', to, tenants, keepDrafts })
}

async function flip(
  position: string,
  options: Remote & { tenant?: string; all?: boolean },
  command: Command,
) {
  const { tenant, all } = options
  if (!tenant && !all) command.error('error: say whose overrides, with --tenant <id> or --all')
  const client = connect(options)
  const enabled = position === 'on'
  await (tenant ? client.updateTenant(tenant, { enabled }) : client.setEnabled(enabled))
  print(`The switch for ${tenant ?? 'everyone'} is ${position}.`)
  if (tenant && enabled && !(await client.me()).enabled) warn('The switch for everyone is still off.')
}

async function jobs(id: number | undefined, options: Remote): Promise<void> {
  const client = connect(options)
  if (id !== undefined) return void (await followJob(client, await client.job(id), options))
  printList((await client.jobs()).items, options, {
    JOB: (job) => job.id,
    STARTED: (job) => job.created,
    BY: (job) => job.author,
    STATUS: (job) => job.status + (job.dryRun ? ' (dry run)' : ''),
    TENANTS: (job) => describeCounts(job) || null,
    MESSAGE: (job) => job.message,
  })
}

export function addFleetCommands(program: Command): void {
  const all = (description: string) => new Option('--all', description).conflicts('tenant')

  jobCommand(
    program,
    'upgrade [release]',
    "merge a release's changes into every fork, and follow the files that moved",
  )
    .option('--previous <id>', 'the release that files moved from; by default it is found for each tenant')
    .option('--move <from=to>', 'move the overrides of one module to another; repeat it for more', addMove)
    .option(
      '--accept <module>',
      "say that this module's wrappers fit the release; repeat it for more",
      repeatable,
    )
    .option(
      '--trust <tenant>',
      "use this tenant's own lines to resolve the same conflict in others",
      repeatable,
    )
    .action((release: string | undefined, options: UpgradeOptions) => {
      const { tenant: tenants, previous, move: moves, accept, trust } = options
      return run(options, { kind: 'upgrade', release, tenants, previous, moves, accept, trust })
    })

  jobCommand(program, 'migrate <script>', "run a script on this machine over every tenant's sources")
    .option('--release <id>', 'the release to compile against, if it is not the last one uploaded')
    .action(async (script: string, options: JobOptions) => {
      const client = connect(options)
      await confirmJob(client, options)
      const message = options.message ?? `Migrate with ${basename(script)}`
      await followJob(client, await startMigration(client, script, { ...options, message }), options)
    })

  jobCommand(program, 'rollback', 'take tenants back to a point in time, or undo a job')
    .option('--to <time>', 'a time with its zone, or an age such as 30m, 2h or 1d', pastTime)
    .addOption(all('with --to: every tenant'))
    .option('--keep-drafts', 'with --to: take back only what is published')
    .addOption(
      new Option('--job <id>', 'undo this job').argParser(wholeNumber(1)).conflicts(['to', 'keepDrafts']),
    )
    .option('--force', 'with --job: also take back tenants that have changed since')
    .action(rollback)

  remoteCommand(program, 'switch', "turn a tenant's overrides, or everyone's, off or on")
    .addArgument(new Argument('<position>', 'on or off').choices(['on', 'off']))
    .option('--tenant <id>', 'this tenant')
    .addOption(all('everyone'))
    .action(flip)

  remoteCommand(program, 'jobs', 'list the last 100 jobs, or follow one')
    .argument('[id]', 'the job to follow', wholeNumber(1))
    .addOption(jsonOption())
    .action(jobs)
}
