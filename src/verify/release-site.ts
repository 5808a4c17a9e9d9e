/** One release's site: its stock pages, and what each tenant does to them. */
import type { Browser } from 'playwright-core'
import { InputError } from '../compiler/diagnostics.js'
import type { Manifest } from '../manifest/format.js'
import { effectOf, noiseFilter, type Effect } from './effect.js'
import { findEyesores, findFailures, findIdleParts, isEmpty } from './observe.js'
import type { Site } from './site.js'
import type { Snapshot } from './snapshot.js'
import type { Subject } from './subject.js'
import type { Change, Finding, Steps } from './types.js'
import { visitPage, type Sight, type Trip, type Visit } from './visit.js'

export interface Tour {
  browser: Browser
  pages: string[]
  steps: Steps | undefined
  screenshots: boolean
}

/** A tenant's visit to one page. Its snapshot is let go, as a fleet's would not fit in memory. */
export interface Call extends Omit<Visit, 'sight'> {
  sight?: Omit<Sight, 'snapshot'>
  effect?: Effect
  isEmpty: boolean
}

export interface Observation {
  findings: Finding[]
  /** By path, for the pages that opened and show something. */
  effects: Map<string, Effect & { stock: Snapshot }>
  images: Map<string, string | undefined>
}

interface StockPage {
  visits: Visit[]
  sight: Sight
  withoutNoise?: (changes: Change[]) => Change[]
}

/** In milliseconds. A tenant's page has some times as long as the stock page took, as tenants run side by side. */
const DEADLINE = { stock: 60_000, least: 15_000, timesStock: 5 }
const SEEDS = { usual: 1_234_567_891, other: 987_654_321 }

const elementsIn = ({ parts }: Snapshot): number => parts.filter(({ text }) => text === undefined).length

export class ReleaseSite {
  readonly manifest: Manifest
  private readonly site: Site
  private readonly tour: Tour
  private readonly stock = new Map<string, StockPage>()

  constructor(site: Site, manifest: Manifest, tour: Tour) {
    this.site = site
    this.manifest = manifest
    this.tour = tour
  }

  private visit(
    path: string,
    details: Pick<Trip, 'seed' | 'deadline' | 'elements' | 'script' | 'selectors' | 'screenshot'>,
  ): Promise<Visit> {
    const { browser, steps } = this.tour
    return visitPage(browser, {
      url: this.site.urlOf(path),
      path,
      namespace: this.manifest.namespace,
      steps,
      ...details,
    })
  }

  /** What goes wrong here is no tenant's fault. */
  private async visitStock(
    path: string,
    seed: number,
    screenshot: boolean,
  ): Promise<Visit & { sight: Sight }> {
    const visit = await this.visit(path, { seed, deadline: DEADLINE.stock, screenshot })
    const { sight, failure } = visit
    const { namespace, release } = this.manifest
    const place = `${path} of ${this.site.name}`
    if (failure?.stage === 'steps')
      throw new InputError(
        `The steps fail on the stock page ${place}: ${failure.message}\nMend the steps. No override is at fault.`,
      )
    if (!sight)
      throw new InputError(
        `The page ${place} did not open: ${failure!.message}.\nCheck the site's address and the page's path.`,
      )
    if (!sight.releases.length) {
      const [cause] = [...visit.uncaught, ...visit.logged]
      throw new InputError(
        `The app "${namespace}" did not start on the page ${place}.${cause ? ` ${cause}` : ''}\n` +
          'Name a page of the build that the manifest came from. If the app expects to be served under a path, give its URL.',
      )
    }
    if (!sight.releases.includes(release))
      throw new InputError(
        `The page ${place} runs release ${sight.releases[0]}, and the manifest is that of ${release}.\nName the manifest of that build.`,
      )
    return { ...visit, sight }
  }

  async loadStock(): Promise<void> {
    for (const path of this.tour.pages) {
      const visit = await this.visitStock(path, SEEDS.usual, this.tour.screenshots)
      this.stock.set(path, { visits: [visit], sight: visit.sight })
    }
  }

  /** It comes after the tenants' visits, so that a clock which ticked during any of those has ticked by then. */
  async loadStockAgain(): Promise<void> {
    for (const [path, page] of this.stock) {
      const visit = await this.visitStock(path, SEEDS.other, false)
      const sizes = [page.sight, visit.sight].map(({ snapshot }) => elementsIn(snapshot))
      if (Math.max(...sizes) > 2 * Math.min(...sizes))
        throw new InputError(
          `The stock page ${path} of ${this.site.name} had ${sizes[0]} elements at one load and ${sizes[1]} at the next, so nothing can be told from it.\n` +
            'Give --steps that wait until the page is ready.',
        )
      page.visits.push(visit)
      page.withoutNoise = noiseFilter(page.sight.snapshot, visit.sight.snapshot)
    }
  }

  stockImage(path: string): string | undefined {
    return this.stock.get(path)!.sight.image
  }

  /** A tenant whose page hangs is not kept waiting for on the rest. */
  async call({ script, selectors }: Subject): Promise<Map<string, Call>> {
    const calls = new Map<string, Call>()
    for (const [path, { visits, sight: stock }] of this.stock) {
      const deadline = Math.max(DEADLINE.least, DEADLINE.timesStock * visits[0]!.milliseconds)
      const { sight, ...visit } = await this.visit(path, {
        script,
        selectors,
        deadline,
        elements: this.tour.steps ? 0 : elementsIn(stock.snapshot) / 2,
        seed: SEEDS.usual,
        screenshot: this.tour.screenshots,
      })
      // If the site has gone down, this says so.
      if (visit.failure?.stage === 'open') await this.visitStock(path, SEEDS.usual, false)
      if (!sight) return calls.set(path, { ...visit, isEmpty: false })
      const { snapshot, ...rest } = sight
      const isBlank = isEmpty(snapshot) && !isEmpty(stock.snapshot)
      calls.set(path, {
        ...visit,
        sight: rest,
        isEmpty: isBlank,
        effect: isBlank ? undefined : effectOf(stock.snapshot, snapshot),
      })
    }
    return calls
  }

  /** Needs both loads of the stock pages. */
  observe(subject: Subject, calls: Map<string, Call>): Observation {
    const observation: Observation = { findings: [], effects: new Map(), images: new Map() }
    for (const [page, { sight, effect, isEmpty, ...visit }] of calls) {
      const { visits, sight: stock, withoutNoise } = this.stock.get(page)!
      const findings = findFailures(visit, visits)
      if (isEmpty) findings.push({ kind: 'empty', status: 'broken', message: 'The page is empty.' })
      if (effect) {
        const clean = { ...effect, changes: withoutNoise!(effect.changes), stock: stock.snapshot }
        observation.effects.set(page, clean)
        findings.push(...findEyesores(clean, stock.snapshot))
      }
      observation.images.set(page, sight?.image)
      observation.findings.push(...findings.map((finding) => ({ ...finding, page })))
    }
    if (observation.effects.size < this.stock.size) return observation
    observation.findings.push(
      ...findIdleParts(
        subject,
        [...calls.values()].map(({ sight }) => sight!),
      ),
    )
    if (
      !observation.findings.length &&
      [...observation.effects.values()].every(({ changes }) => !changes.length)
    )
      observation.findings.push({
        kind: 'no-effect',
        status: 'fine',
        message: 'It changes nothing that these pages show.',
      })
    return observation
  }
}
