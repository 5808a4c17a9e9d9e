import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { sideBySide } from '../common/side-by-side.js'
import { InputError } from '../compiler/diagnostics.js'
import { hasChanged, readForks } from '../compiler/read/fork-records.js'
import { releaseOf } from '../compiler/release.js'
import type { Folder } from '../compiler/types.js'
import { worst } from '../forks/check.js'
import { upgrade } from '../forks/upgrade.js'
import type { Manifest } from '../manifest/format.js'
import { launchBrowser } from './browser.js'
import { ReleaseSite, type Observation } from './release-site.js'
import { openSite, type Site } from './site.js'
import { subjectOf } from './subject.js'
import type { Finding, Steps, Tenant, TenantResult, VerifyOptions, VerifyResult, View } from './types.js'
import { baselineOf, changedBoxes, findingsOf, recordOf, statusOf, uncompared } from './verdict.js'

/** A visit spends much of its time waiting for the page to settle, so there are more of them than cores. */
const SIDE_BY_SIDE = Math.min(8, availableParallelism() + 1)

async function loadSteps(steps: VerifyOptions['steps']): Promise<Steps | undefined> {
  if (typeof steps !== 'string') return steps
  const { default: loaded } = await import(pathToFileURL(resolve(steps)).href).catch((error: Error) => {
    throw new InputError(`The steps in ${steps} did not load: ${error.message}`)
  })
  if (typeof loaded !== 'function')
    throw new InputError(
      `${steps} has no steps.\nIts default export must be a function that takes a Playwright page.`,
    )
  return loaded
}

/** Whether a folder's forks come from the new release, so that it says nothing of the previous one. */
function isUpgraded(folder: Folder, manifest: Manifest, previous: Manifest): boolean {
  return readForks(folder).some((fork) => {
    const old = releaseOf(previous).find(fork.module)
    return fork.release === manifest.release && (!old || hasChanged(fork, old))
  })
}

/** Verifies tenants on one site, or on two. */
class Run {
  private readonly options: VerifyOptions
  private readonly current: ReleaseSite
  private readonly earlier: ReleaseSite | undefined

  constructor(options: VerifyOptions, current: ReleaseSite, earlier: ReleaseSite | undefined) {
    this.options = options
    this.current = current
    this.earlier = earlier
  }

  /** The observation has to wait for the second load of the stock pages, so this gives a function. */
  private async call(site: ReleaseSite, folder: Folder): Promise<(() => Observation) | Finding[]> {
    const { project, transform } = this.options
    const subject = await subjectOf(folder, { manifest: site.manifest, project, transform })
    if (Array.isArray(subject)) return subject
    const calls = await site.call(subject)
    return () => site.observe(subject, calls)
  }

  private upgraded({ folder }: Tenant, findings: Finding[]): Folder {
    const { manifest, previous, resolutions } = this.options
    if (!previous) return folder
    const result = upgrade(folder, { manifest, previous, resolutions })
    for (const { file, outcome, reason } of result.forks) {
      if (outcome !== 'conflict' && outcome !== 'skipped') continue
      const message = `${file}: \`upgrade\` ${outcome === 'conflict' ? 'meets a conflict' : 'skips it'}. ${reason}`
      findings.push({ kind: 'upgrade', status: 'broken', file, message })
    }
    return result.folder
  }

  private async callEarlier(tenant: Tenant, findings: Finding[]): Promise<(() => Observation) | undefined> {
    const { earlier, current } = this
    // An effect that was saved on the new release is one that a person has accepted.
    if (!earlier || tenant.saved?.release === current.manifest.release) return undefined
    const isLate = !tenant.previousFolder && isUpgraded(tenant.folder, current.manifest, earlier.manifest)
    const seen = isLate ? [] : await this.call(earlier, tenant.previousFolder ?? tenant.folder)
    if (!Array.isArray(seen)) return seen
    const cause = isLate
      ? 'The folder is already upgraded and has no saved effect'
      : `The folder does not compile for release ${earlier.manifest.release}`
    if (!tenant.saved) findings.push(uncompared(cause))
    return undefined
  }

  async visit(tenant: Tenant): Promise<() => TenantResult> {
    const findings: Finding[] = []
    const unseen = (): TenantResult => ({
      name: tenant.name,
      status: 'broken',
      findings,
      compared: false,
      views: [],
    })
    try {
      const seen = await this.call(this.current, this.upgraded(tenant, findings))
      // An error in a file with conflict markers is only the conflict again.
      if (Array.isArray(seen))
        findings.push(...seen.filter(({ file }) => !findings.some((other) => other.file === file)))
      if (Array.isArray(seen)) return unseen
      const seenEarlier = await this.callEarlier(tenant, findings)
      return () => this.resultOf(tenant, findings, seen(), seenEarlier?.())
    } catch (error) {
      // A fault in one of the folder's files is the tenant's. Any other stops the run.
      if (!(error instanceof InputError && error.diagnostic)) throw error
      findings.push({
        kind: 'compile',
        status: 'broken',
        file: error.diagnostic.file,
        message: error.message,
      })
      return unseen
    }
  }

  private resultOf(
    tenant: Tenant,
    early: Finding[],
    now: Observation,
    then: Observation | undefined,
  ): TenantResult {
    const { current, earlier } = this
    const baseline = then ? baselineOf(then, earlier!.manifest.release) : tenant.saved
    const findings = [...early, ...findingsOf(now, baseline)]
    const picture = (label: string, image: string | undefined): View['before'] =>
      image ? { label, image } : undefined
    const views = [...now.images].map(([page, image]) => ({
      page,
      before: then
        ? picture(`On release ${earlier!.manifest.release}`, then.images.get(page))
        : picture('The stock page', current.stockImage(page)),
      after: picture(`On release ${current.manifest.release}`, image),
      changed: changedBoxes(now, page),
    }))
    const isWhole = now.effects.size === (this.options.pages?.length || 1)
    return {
      name: tenant.name,
      status: statusOf(findings),
      // A saved effect's places are on a screenshot that was not kept.
      findings: then ? findings : findings.map((finding) => ({ ...finding, before: undefined })),
      compared: !!baseline,
      effect: isWhole ? recordOf(now, current.manifest.release) : undefined,
      views: this.options.screenshots ? views : [],
    }
  }
}

/** Opens the app with each tenant's folder in a real browser. Throws an `InputError` for what is no tenant's fault. */
export async function verify(given: VerifyOptions): Promise<VerifyResult> {
  const options = { ...given, pages: given.pages?.length ? [...new Set(given.pages)] : ['/'] }
  const { manifest, previous, previousSite, pages, onProgress } = options
  if (previousSite !== undefined && !previous)
    throw new InputError("The previous site needs its release's manifest.\nName it with --previous.")
  const steps = await loadSteps(options.steps)
  const browser = await launchBrowser()
  const sites: Site[] = []
  try {
    const tour = { browser, pages, steps, screenshots: !!options.screenshots }
    const open = async (name: string, release: Manifest): Promise<ReleaseSite> => {
      sites.push(await openSite(name))
      return new ReleaseSite(sites.at(-1)!, release, tour)
    }
    const current = await open(options.site, manifest)
    const earlier = previousSite === undefined ? undefined : await open(previousSite, previous!)
    const run = new Run(options, current, earlier)

    await Promise.all([current.loadStock(), earlier?.loadStock()])
    let done = 0
    const pending = await sideBySide(options.tenants, SIDE_BY_SIDE, async (tenant) => {
      const result = await run.visit(tenant)
      onProgress?.(++done, options.tenants.length)
      return result
    })
    await Promise.all([current.loadStockAgain(), earlier?.loadStockAgain()])

    const tenants = pending.map((result) => result())
    const totals = { fine: 0, stale: 0, broken: 0 }
    for (const { status } of tenants) totals[status]++
    const status = worst(tenants.map((tenant) => tenant.status))
    return { release: manifest.release, previousRelease: earlier?.manifest.release, status, totals, tenants }
  } finally {
    await browser.close()
    for (const site of sites) site.close()
  }
}
