import { readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { type Command, Option } from 'commander'
import {
  type Files,
  type Manifest,
  type Prune,
  type Release,
  type ReleaseUpload,
  everyItem,
} from '../client.js'
import { readManifest } from '../read-manifest.js'
import { LIMITS, megabytes } from '../server/limits.js'
import { collectTypes, findProject, isProjectOf } from '../types/index.js'
import { followJob } from './follow-job.js'
import { describeFailure } from './health.js'
import { type Remote, connect, jsonOption, remoteCommand, wholeNumber } from './options.js'
import {
  Failure,
  collect,
  count,
  describeProblem,
  indent,
  print,
  printJson,
  printList,
  warn,
} from './terminal.js'
import { describeFinding, describeVerdicts } from './verify.js'

/** From bad to worse. */
const TROUBLES = ['stale', 'failing', 'broken'] as const
type Trouble = (typeof TROUBLES)[number]

interface Gate {
  failOn?: Trouble
}

const failOnOption = (choices: readonly Trouble[]) =>
  new Option('--fail-on <status>', 'exit with 1 if a tenant has this status, or a worse').choices(choices)

function applyGate(counts: Partial<Record<Trouble, number>>, { failOn }: Gate): void {
  if (failOn && TROUBLES.slice(TROUBLES.indexOf(failOn)).some((status) => counts[status]))
    process.exitCode = 1
}

interface UploadOptions extends Remote, Gate {
  label?: string
  dryRun?: boolean
  project?: string
  types: boolean
}

async function typesFor(
  manifest: Manifest,
  file: string,
  options: UploadOptions,
): Promise<Files | undefined> {
  if (!options.types || options.dryRun) return undefined
  if (options.project && !isProjectOf(manifest, options.project))
    throw new Failure(
      `${options.project} has none of the manifest's exposed files. Name the plugin's \`context\`.`,
    )
  const project = options.project ?? findProject(manifest, file)
  if (project) {
    return collectTypes(manifest, project).catch((error: Error) => {
      throw new Failure(
        `The types in ${project} could not be read: ${error.message}\nTo go without, pass --no-types.`,
      )
    })
  }
  warn(
    "The app's folder was not found, so the editor gets no types. Name it with --project, or pass --no-types.",
  )
  return undefined
}

async function upload(given: string, options: UploadOptions): Promise<void> {
  const client = connect(options)
  const isFolder = (await stat(given).catch(() => undefined))?.isDirectory()
  const file = isFolder ? join(given, 'overrides.manifest.json') : given
  const found = await stat(file).catch(() => undefined)
  if (!found?.isFile())
    throw new Failure(`There is no file ${file}. Name the build's overrides.manifest.json.`)
  const manifest = readManifest(await readFile(file), file)
  const types = await typesFor(manifest, file, options)
  const release: ReleaseUpload = { manifest, types, label: options.label, dryRun: options.dryRun }
  if (Buffer.byteLength(JSON.stringify(release)) > LIMITS.releaseBodyBytes)
    throw new Failure(`The release is over the limit of ${megabytes(LIMITS.releaseBodyBytes)}.`)
  if (!Object.values(manifest.modules).some(({ source }) => source !== undefined))
    warn(
      "The manifest holds no sources, so nobody can fork or merge. Build with the plugin's `sources` option.",
    )

  const started = await client.uploadRelease(release)
  if (started.warning) warn(`Warning: ${started.warning}`)
  const job = await followJob(client, started, options)
  applyGate(job.counts, options)
}

async function report(id: string | undefined, options: Remote & Gate): Promise<void> {
  const client = connect(options)
  const release = id ?? (await client.me()).release
  if (!release) throw new Failure('No release has been uploaded yet.')
  const { counts, verified } = await client.report(release, { limit: 1 })
  const items = await collect(everyItem((page) => client.report(release, page)))
  applyGate(counts, options)
  applyGate(verified ?? {}, options)
  if (options.json) return printJson({ release, counts, verified, items })

  for (const { tenant, status, modules, serving, failure, revision, verification } of items) {
    const flagged = verification?.verdict === 'fine' ? undefined : verification
    if (status === 'fine' && !flagged) continue
    const served = serving === null ? 'the stock app' : `revision ${serving}`
    print(
      `${tenant}: ${status}${status === 'broken' ? `, and its pages get ${served}` : ''}${flagged ? ', and flagged in a browser' : ''}`,
    )
    if (flagged && flagged.revision !== revision)
      print(indent(`That was revision ${flagged.revision}. Run \`verify\` again.`))
    for (const finding of flagged?.findings ?? []) print(indent(describeFinding(finding)))
    if (failure) print(indent(describeFailure(failure)))
    for (const { file, reasons } of modules)
      for (const message of reasons) print(indent(describeProblem({ file, message })))
  }
  const failing = counts.failing ? `${counts.failing} failing, ` : ''
  print(`Release ${release}: ${counts.fine} fine, ${counts.stale} stale, ${failing}${counts.broken} broken.`)
  if (verified) print(describeVerdicts(verified))
}

async function prune({ keep, dryRun, force, ...options }: Remote & Prune): Promise<void> {
  const pruned = await connect(options).pruneReleases({ keep, dryRun, force })
  if (options.json) return printJson(pruned)
  const describe = ({ id, label, uploaded }: Release) =>
    `${id}${label ? ` (${label})` : ''}, uploaded ${uploaded}${id in pruned.reports ? `, with ${count(pruned.reports[id]!, 'reported load')} this week` : ''}`
  for (const release of pruned.releases) print(`${dryRun ? 'Would prune' : 'Pruned'} ${describe(release)}`)
  for (const release of pruned.inUse)
    print(`Kept ${describe(release)}: pages still report from it. --force prunes it too.`)
  const total = count(pruned.releases.length, 'release')
  print(dryRun ? `${total} would go. This was a dry run, and changed nothing.` : `Pruned ${total}.`)
}

export function addReleaseCommands(program: Command): void {
  remoteCommand(program, 'upload <manifest>', "upload a release, and compile every tenant's overrides for it")
    .option('--label <text>', 'a name for people, such as a version or a commit')
    .option(
      '--project <folder>',
      "the app's folder, for the editor's types; by default found from the manifest",
    )
    .option('--no-types', "leave out the editor's type declarations and stylesheets")
    .option('--dry-run', 'give the report, and store nothing')
    .addOption(failOnOption(['stale', 'broken']))
    .addOption(jsonOption())
    .action(upload)

  remoteCommand(
    program,
    'report [release]',
    'which tenants are stale, failing or broken on a release, and why',
  )
    .addOption(failOnOption(TROUBLES))
    .addOption(jsonOption())
    .action(report)

  remoteCommand(program, 'prune', 'delete old releases and their scripts; pages on them get the stock app')
    .requiredOption('--keep <number>', 'how many of the newest stay', wholeNumber(1))
    .option('--dry-run', 'list them, and delete nothing')
    .option('--force', 'also those that pages still report from')
    .addOption(jsonOption())
    .action(prune)

  remoteCommand(program, 'releases', 'list the releases, newest first')
    .addOption(jsonOption())
    .action(async (options: Remote) =>
      printList(await collect(everyItem(connect(options).releases)), options, {
        RELEASE: ({ id }) => id,
        UPLOADED: ({ uploaded }) => uploaded,
        BY: ({ author }) => author,
        LABEL: ({ label }) => label,
      }),
    )
}
