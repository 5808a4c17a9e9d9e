/** Opens each tenant's page in a browser on this machine, and sends the workbench the verdicts. */
import type { Command } from 'commander'
import type { Tenant, TenantResult } from 'unplugin-overrides/verify'
import {
  type Client,
  type Files,
  type Report,
  type VerifyFinding,
  type VerifyResult,
  everyItem,
} from '../client.js'
import { readManifest } from '../read-manifest.js'
import { LIMITS } from '../server/limits.js'
import { type Remote, connect, jsonOption, remoteCommand, repeatable } from './options.js'
import { Failure, collect, describeProblem, indent, print, printJson, showProgress } from './terminal.js'

/** So many results, with the most findings each, stay within the limit on a body. */
const RESULTS_AT_ONCE = 20

interface VerifyOptions extends Remote {
  site: string
  previousSite?: string
  previous?: string
  tenant?: string[]
  page?: string[]
  steps?: string
  report?: string
  project?: string
  config?: string
  allowStale?: boolean
}

export function describeFinding({ page, file, message }: VerifyFinding): string {
  const described = describeProblem({ file, message })
  return page ? `${page}  ${described}` : described
}

export const describeVerdicts = ({ fine, stale, broken }: NonNullable<Report['verified']>): string =>
  `In a browser: ${fine} fine, ${stale} stale, ${broken} broken.`

async function chooseReleases(
  client: Client,
  id: string | undefined,
  { previous, previousSite }: VerifyOptions,
) {
  const release = id ?? (await client.me()).release
  if (!release) throw new Failure('No release has been uploaded yet.')
  if (previous !== undefined || previousSite === undefined) return { release, previous }
  const { uploaded } = await client.release(release)
  const [before] = (await client.releases({ after: String(Date.parse(uploaded)), limit: 1 })).items
  if (!before)
    throw new Failure(
      `No release was uploaded before ${release}. Upload the previous site's, and name it with --previous.`,
    )
  return { release, previous: before.id }
}

/** Each tenant's folder as it is published for the release, and as pages on the previous one get it. */
async function loadTenants(
  client: Client,
  release: string,
  previous: string | undefined,
  only: string[] | undefined,
) {
  const reportOf = (id: string) => collect(everyItem((page) => client.report(id, page)))
  const items = await reportOf(release)
  const unknown = only?.find((id) => !items.some(({ tenant }) => tenant === id))
  if (unknown) throw new Failure(`There is no tenant "${unknown}".`)
  const servedBefore = new Map(
    (previous ? await reportOf(previous) : []).map(({ tenant, serving }) => [tenant, serving]),
  )

  // One request gives many tenants' newest files, and only older ones need a request each.
  const newest = new Map<string, Files>()
  if (!only) {
    for await (const { tenant, draft, published } of everyItem(client.sources))
      if (published) newest.set(`${tenant} ${published.revision}`, published.files ?? draft.files)
  }
  const filesOf = async (tenant: string, revision: number): Promise<Files> =>
    revision === 0
      ? {}
      : (newest.get(`${tenant} ${revision}`) ?? (await client.revision(tenant, revision)).files)

  const tenants: (Tenant & { revision: number })[] = []
  for (const { tenant: name, revision } of items) {
    if (revision === null || (only && !only.includes(name))) continue
    const before = servedBefore.get(name) ?? revision
    const previousFolder = before === revision ? undefined : await filesOf(name, before)
    tenants.push({ name, revision, folder: await filesOf(name, revision), previousFolder })
  }
  return tenants
}

/** A page's own text can be in a finding, so it may be long, or hold what a database cannot. */
const storable = (text: string): string =>
  text.slice(0, LIMITS.messageLength).replace(/[\0\p{Surrogate}]/gu, '\uFFFD')

function toResult({ name, status: verdict, findings }: TenantResult, revision: number): VerifyResult {
  const kept = findings
    .toSorted((a, b) => Number(a.status === 'fine') - Number(b.status === 'fine'))
    .slice(0, LIMITS.findings)
    .map(({ kind, status, message, page, file }) => ({
      kind,
      status,
      message: storable(message),
      page: page && storable(page),
      file,
    }))
  return { tenant: name, revision, verdict, findings: kept }
}

async function verifyTenants(id: string | undefined, options: VerifyOptions): Promise<void> {
  const client = connect(options)
  const { site, previousSite, page: pages, steps, project, config } = options
  const { release, previous } = await chooseReleases(client, id, options)
  if (!project && !config && (await client.me()).project)
    throw new Failure(
      "The workbench compiles with the app's toolchain. Name a checkout of the app with --project.",
    )
  const manifestOf = async (of: string) => readManifest(await client.manifest(of))
  const manifests = {
    manifest: await manifestOf(release),
    previous: previous ? await manifestOf(previous) : undefined,
  }
  const tenants = await loadTenants(client, release, previous, options.tenant)

  // Loaded here, so that the other commands start quickly.
  const { verify, writeReport } = await import('unplugin-overrides/verify')
  const { openToolchain } = await import('../server/compile/toolchain.js')
  const toolchain = await openToolchain({ project, config })
  const progress = showProgress('Verifying')
  const result = await verify({
    ...manifests,
    site,
    previousSite,
    pages,
    steps,
    tenants,
    project: toolchain,
    screenshots: options.report !== undefined,
    onProgress: progress.update,
  }).finally(() => (progress.end(), toolchain?.close()))

  const report = options.report === undefined ? undefined : writeReport(result, options.report)
  const results = result.tenants.map((tenant, at) => toResult(tenant, tenants[at]!.revision))
  for (let start = 0; start < results.length; start += RESULTS_AT_ONCE)
    await client.addVerifications(release, results.slice(start, start + RESULTS_AT_ONCE))

  const { status, totals } = result
  if (status === 'broken' || (status === 'stale' && !options.allowStale)) process.exitCode = 1
  if (options.json) return printJson({ release, previous, status, totals, results, report })
  for (const { tenant, verdict, findings } of results.filter((one) => one.verdict !== 'fine')) {
    print(`${tenant}: ${verdict}`)
    for (const finding of findings) if (finding.status !== 'fine') print(indent(describeFinding(finding)))
  }
  print(describeVerdicts(totals))
  if (report) print(`The report is at ${report}`)
}

export function addVerifyCommand(program: Command): void {
  remoteCommand(
    program,
    'verify [release]',
    "open each tenant's page in a browser, and put the verdicts in the report",
  )
    .requiredOption('--site <dir or URL>', 'the app, built at that release')
    .option('--previous-site <dir or URL>', "the app at the release before, to compare each tenant's effect")
    .option('--previous <id>', 'that release, if it is not the one that was uploaded before')
    .option('--tenant <id>', 'only this tenant; repeat it for more', repeatable)
    .option('--page <path>', 'a page to open; repeat it for more', repeatable)
    .option(
      '--steps <file>',
      'a module whose default export takes each Playwright page, to log in or open a dialog',
    )
    .option('--report <dir>', 'write index.html there, with screenshots')
    .option('--project <folder>', "a checkout of the app, to compile with the app's own toolchain")
    .option('--config <file>', "the project's bundler config, if it has none of the usual names")
    .option('--allow-stale', 'exit with 0 unless a tenant is broken')
    .addOption(jsonOption())
    .action(verifyTenants)
}
