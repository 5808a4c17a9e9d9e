import { batch, signal } from '@preact/signals'
import type { Folder, Manifest } from 'unplugin-overrides/compiler'
import { differences } from '../diff/changed-files.js'
import { type PageError, type PageReport, readError, readPicked, readReport } from './agent-api.js'
import { latestOnly } from './latest-only.js'
import { type Place, locateError } from './locate-error.js'
import { type Build, applyCode, layerFor, pickCode, startupCode, watchCode } from './page-code.js'
import type { PageDocument, PageLink } from './page-link.js'

export interface Thrown {
  message: string
  place?: Place
  /** The script was undone, so the page has the last one that worked. */
  undone: boolean
}

interface OpenPage {
  document: PageDocument
  sent?: Build
  send(): Promise<void>
  lastError?: string
  /** The app has caught an error of the draft's, and may not try again. */
  hasFallback?: boolean
}

/** A module that has not changed keeps running its older script, so stack traces name those too. */
const BUILDS_KEPT = 1000

const RENDER_MS = 1000
const SILENCE_MS = 3000

/** Keeps a page showing the newest compiled folder, across edits and reloads. */
export class Preview {
  /** Nothing until the page has answered. */
  readonly runtimes = signal<PageReport['runtimes'] | undefined>(undefined)
  /** The folder that the page shows. */
  readonly shown = signal<Folder | undefined>(undefined)
  /** The folder that the page started with, unless that was the published script. */
  readonly startedWith = signal<Folder | undefined>(undefined)
  /** The overrides that the page cannot show in whole until it loads again. */
  readonly stale = signal<string[]>([])
  readonly thrown = signal<Thrown[]>([])
  /** The last errors and the folders that threw them. They outlast a reload, and a switch to another folder. */
  readonly everThrown = signal<{ folder: Folder; message: string }[]>([])
  /** Set while the app has nothing on the screen, with the last error if there was one. */
  readonly blank = signal<{ error: string | undefined } | undefined>(undefined)
  /** The page has left a question unanswered for seconds. */
  readonly isSilent = signal(false)
  readonly picking = signal(false)

  readonly link: PageLink
  private readonly builds = new Map<string, Pick<Build, 'folder' | 'sourceMap'>>()
  private readonly prefix = `draft-${Math.random().toString(36).slice(2, 8)}`
  private readonly unsubscribe: () => void
  private count = 0
  /** A page that starts without the layer even then must not be loaded again and again. */
  private hasReloadedForLayer = false
  private wanted: Build | undefined
  private lastGood: Build | undefined
  private page: OpenPage | undefined

  private readonly storeStartup = latestOnly(async () => {
    // Until a script has worked, the newest is the best there is.
    const known = !!this.runtimes.peek()?.length
    const build = [this.lastGood, this.wanted].find((one) => one && (!known || this.canApply(one)))
    await this.link.setStartup(build ? startupCode(build) : 'undefined')
  })

  constructor(link: PageLink) {
    this.link = link
    this.unsubscribe = link.document.subscribe((document) => this.attach(document))
  }

  async show(build: Omit<Build, 'name'>): Promise<void> {
    const name = `${this.prefix}-${++this.count}.js`
    this.wanted = { ...build, name }
    this.builds.set(name, { folder: build.folder, sourceMap: build.sourceMap })
    this.builds.delete(`${this.prefix}-${this.count - BUILDS_KEPT}.js`)
    await this.page?.send()
    await this.storeStartup()
  }

  /** Resolves once the page has had time to render what it was given, and still answers. */
  async cameBack(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, RENDER_MS))
    if (this.page) await this.ask(this.page.document, '0')
  }

  async reload(): Promise<void> {
    await this.storeStartup()
    this.link.reload()
  }

  /** Starts or ends the picker. Gives the logical paths of what was picked and of what is around it. */
  async togglePicker(manifest: Manifest): Promise<string[] | undefined> {
    const start = (this.picking.value = !this.picking.peek())
    const answer = await this.page?.document.evaluate(pickCode(manifest, start)).catch(() => undefined)
    this.picking.value = false
    return readPicked(answer)
  }

  close(): void {
    this.unsubscribe()
    this.page = undefined
    this.link.close()
  }

  private canApply({ manifest }: Build): boolean {
    return this.runtimesOf(manifest).length > 0
  }

  private runtimesOf({ namespace, release }: Build['manifest']): PageReport['runtimes'] {
    return this.runtimes.peek()?.filter((one) => one.namespace === namespace && one.release === release) ?? []
  }

  /** A build with `live: 'preview'` can take its layer only as it starts. Tells whether the page is loading again. */
  private async reloadForLayer(build: Build): Promise<boolean> {
    const lacksLayer =
      !!layerFor(build) && this.runtimesOf(build.manifest).some((runtime) => runtime.lacksLayer)
    const mustReload = lacksLayer && !this.hasReloadedForLayer
    this.hasReloadedForLayer = lacksLayer
    if (mustReload) await this.reload()
    return mustReload
  }

  private async ask(document: PageDocument, expression: string): Promise<unknown> {
    const setSilent = (isSilent: boolean) =>
      this.page?.document === document && (this.isSilent.value = isSilent)
    const timer = setTimeout(setSilent, SILENCE_MS, true)
    try {
      return await document.evaluate(expression)
    } finally {
      clearTimeout(timer)
      setSilent(false)
    }
  }

  private attach(document: PageDocument | undefined): void {
    batch(() => {
      this.runtimes.value = this.shown.value = this.startedWith.value = this.blank.value = undefined
      this.thrown.value = []
      this.stale.value = []
      this.picking.value = this.isSilent.value = false
    })
    this.page = undefined
    if (!document) return
    let isLeaving = false
    const send = latestOnly(async () => {
      const { wanted, page } = this
      if (page?.document !== document || !wanted || !this.canApply(wanted)) return
      isLeaving ||= await this.reloadForLayer(wanted)
      if (!isLeaving && wanted !== page.sent) await this.apply((page.sent = wanted), document)
    })
    this.page = { document, send }
    void this.watch(document)
  }

  private async apply(build: Build, document: PageDocument): Promise<void> {
    const before = this.shown.peek()
    const isDown = !!this.blank.peek()?.error || this.page?.hasFallback
    const answer = await this.ask(document, applyCode(build)).catch(() => undefined)
    if (this.page?.document !== document || answer === undefined) return
    // What a file threw stands until that file changes, as the page does not run it again before then.
    const standing = ({ place, undone }: Thrown) =>
      !undone && place && build.folder[place.file] === place.text
    this.thrown.value = this.thrown.peek().filter(standing)
    if (answer) return this.addThrown(readError(answer), true)
    this.lastGood = build
    this.shown.value = build.folder
    // An app that an error has brought down does not start again by itself. The very same draft would only do it again.
    const isSame = before && !differences(before, build.folder).length
    if (isDown && !isSame) await this.reload()
  }

  private async addThrown({ message, stack, caught, logged }: PageError, undone: boolean): Promise<void> {
    const { page } = this
    const folder = page?.sent?.folder
    const place = await locateError(stack, this.builds)
    // The app's own faults are none of the editor's business.
    if ((!place && !caught) || page !== this.page) return
    if (logged && page) page.hasFallback = true
    if (folder) this.everThrown.value = [...this.everThrown.peek().slice(-19), { folder, message }]
    const differs = (other: Thrown) => other.message !== message || other.place?.file !== place?.file
    this.thrown.value = [...this.thrown.peek().filter(differs).slice(-19), { message, place, undone }]
  }

  private async watch(document: PageDocument): Promise<void> {
    for (let serial = 0; ;) {
      const report = readReport(await document.evaluate(watchCode(serial)).catch(() => undefined))
      if (!report || this.page?.document !== document) return
      if (report.serial === serial) {
        await new Promise((resolve) => setTimeout(resolve, 100))
        continue
      }
      if (!serial) this.shown.value = this.startedWith.value = this.builds.get(report.startup ?? '')?.folder
      if (!serial && report.startup === this.wanted?.name) this.page.sent = this.lastGood = this.wanted
      serial = report.serial
      this.page.lastError = report.errors.findLast(({ logged }) => !logged)?.message ?? this.page.lastError
      this.blank.value = report.blank ? { error: this.page.lastError } : undefined
      this.runtimes.value = report.runtimes
      this.stale.value = report.stale
      // The page may be gone, or out of reach, before its next load has been prepared.
      this.page
        .send()
        .then(this.storeStartup)
        .catch(() => {})
      for (const error of report.errors) await this.addThrown(error, false)
    }
  }
}
