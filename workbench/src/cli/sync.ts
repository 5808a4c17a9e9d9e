/** `push` and `pull`. The folder remembers the revision that it last matched, so neither overwrites an edit. */
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Command } from 'commander'
import { decodeText } from 'unplugin-overrides/compiler'
import { type Client, type Files, WorkbenchError } from '../client.js'
import { mergeFolders } from '../merge-folders.js'
import { readFolder, updateFolder, writeWhole } from './local-folder.js'
import { type Remote, connect, remoteCommand, yesOption } from './options.js'
import { percentOption, publishRevision, releaseHelp } from './publish.js'
import { Failure, count, describeProblem, print, warn } from './terminal.js'

const RECORD = '.workbench.json'

interface SyncRecord {
  format: 1
  tenant: string
  revision: number
  /** Of that revision's files. Another workbench's revision of the same number does not match it. */
  digest: string
}

/** As they read back from disk. */
const normalized = (files: Files): Files =>
  Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path.normalize('NFC'),
      text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'),
    ]),
  )

const digestOf = (files: Files) =>
  createHash('sha256')
    .update(JSON.stringify(Object.entries(files).sort(([a], [b]) => (a < b ? -1 : 1))))
    .digest('base64url')

async function readRecord(folder: string): Promise<SyncRecord | undefined> {
  const file = join(folder, RECORD)
  if (!existsSync(file)) return undefined
  let record: Partial<Record<keyof SyncRecord, unknown>> = {}
  try {
    record = Object(JSON.parse(decodeText(await readFile(file), file)))
  } catch {
    // Reported below.
  }
  if (Number(record.format) > 1) throw new Failure(`${file} is from a newer workbench. Upgrade this one.`)
  if (typeof record.tenant === 'string' && Number.isInteger(record.revision)) return record as SyncRecord
  throw new Failure(`${file} is damaged. Remove it, and run \`pull --tenant <id>\`.`)
}

function writeRecord(folder: string, tenant: string, revision: number, files: Files): Promise<void> {
  const record: SyncRecord = { format: 1, tenant, revision, digest: digestOf(files) }
  return writeWhole(join(folder, RECORD), `${JSON.stringify(record, null, 2)}\n`)
}

const filesOf = async (client: Client, tenant: string, revision: number): Promise<Files> =>
  revision === 0 ? {} : normalized((await client.revision(tenant, revision)).files)

interface Options extends Remote {
  tenant?: string
}

/** The tenant's draft revision, and the last revision that the folder and the server had in common. */
async function compare(client: Client, folder: string, options: Options) {
  const record = await readRecord(folder)
  const tenant = options.tenant ?? record?.tenant ?? (await client.me()).tenant
  if (!tenant) throw new Failure('Name the tenant, with --tenant <id>.')
  const { draft } = await client.tenant(tenant)
  let base = { revision: 0, files: {} as Files }
  if (record?.tenant === tenant && record.revision <= draft) {
    const files = await filesOf(client, tenant, record.revision)
    if (digestOf(files) === record.digest) base = { revision: record.revision, files }
  }
  return { tenant, draft, base, record }
}

async function push(
  folder: string,
  options: Options & {
    message?: string
    force?: boolean
    publish?: boolean
    release?: string
    percent?: number
  },
): Promise<void> {
  const client = connect(options)
  const { files } = await readFolder(folder)
  const { tenant, draft, base } = await compare(client, folder, options)
  const save = { base: options.force ? draft : base.revision, files, message: options.message }
  const saved = await client.save(tenant, save).catch((error: unknown) => {
    const current = error instanceof WorkbenchError && error.conflict?.current
    if (!current) throw error
    throw new Failure(
      `${current.author} saved revision ${current.revision} of "${tenant}", which ${folder} does not have.\n` +
        'Run `pull` to merge it in, or `push --force` to make this folder the next revision.',
    )
  })
  await writeRecord(folder, tenant, saved.draft, files)
  print(
    saved.draft === draft ? `Revision ${draft} already has these files.` : `Saved revision ${saved.draft}.`,
  )
  if (options.publish)
    await publishRevision(
      client,
      tenant,
      {
        revision: saved.draft,
        release: options.release,
        percent: options.percent,
      },
      options,
    )
}

async function pull(folder: string, options: Options): Promise<void> {
  const client = connect(options)
  const { tenant, draft, base, record } = await compare(client, folder, options)
  if (record && record.tenant !== tenant)
    throw new Failure(
      `${folder} holds the overrides of "${record.tenant}". Pull "${tenant}" into another folder.`,
    )
  const theirs = await filesOf(client, tenant, draft)
  await mkdir(folder, { recursive: true })
  const local = await readFolder(folder)
  const labels = { ours: 'this folder', theirs: `revision ${draft}` }
  const { files, conflicts } = mergeFolders(base.files, local.files, theirs, labels)
  const changed = await updateFolder(folder, local, files)
  await writeRecord(folder, tenant, draft, theirs)
  print(`Pulled revision ${draft} of "${tenant}": ${count(changed.length, 'file')} changed.`)
  if (conflicts.length) {
    warn(`${conflicts.map(describeProblem).join('\n')}\nResolve these, then push.`)
    process.exitCode = 1
  }
}

export function addSyncCommands(program: Command): void {
  const tenantHelp = "by default, the folder's last, or the token's"
  remoteCommand(program, 'push <folder>', "save an override folder as a tenant's draft")
    .option('--tenant <id>', tenantHelp)
    .option('-m, --message <text>', 'what changed')
    .option('--publish', 'publish it too')
    .option('--release <id>', `with --publish: ${releaseHelp}`)
    .addOption(percentOption().implies({ publish: true }))
    .option('--force', 'save on top of revisions that the folder does not have; history keeps them')
    .addOption(yesOption())
    .action(push)

  remoteCommand(program, 'pull <folder>', "merge a tenant's draft into an override folder")
    .option('--tenant <id>', tenantHelp)
    .action(pull)
}
