import { type ReadonlySignal, type Signal, computed, effect, signal, untracked } from '@preact/signals'
import type { Diagnostic, FileStatus, Folder } from 'unplugin-overrides/compiler'
import { type Client, WorkbenchError } from '../../client.js'
import { forksAhead } from '../../forks-ahead.js'
import { differences } from '../diff/changed-files.js'
import { latestOnly } from '../preview/latest-only.js'
import type { PageLink } from '../preview/page-link.js'
import { Preview } from '../preview/preview.js'
import { staleCopies } from '../preview/stale-copies.js'
import { DEBOUNCE_MS } from './debounce.js'
import { type DraftCompiler, compileInBrowser, compileOnServer } from './draft-compiler.js'
import { listEntries } from './entries.js'
import { HangWatch } from './hang-watch.js'
import { type LoadedRelease, loadAges, loadRelease } from './release.js'
import { styleClashes } from './style-clashes.js'
import type { WorkingCopy } from './working-copy.js'

/** What the page is given. */
export type Mode = 'draft' | 'published' | 'off'

export interface Selection {
  /** An entry's path, or a file of the folder. */
  path: string
  line?: number
  column?: number
  /** Where it was picked in the page: the paths of the components around it, innermost first. */
  around?: string[]
}

/** A working copy against a release: compiled on every edit, checked, and shown in a page. */
export class Workspace {
  readonly release: Signal<LoadedRelease>
  /** A release to work against in place of the page's. */
  readonly pinned = signal<string | undefined>(undefined)
  /** When each of the workbench's releases was first uploaded. */
  readonly ages = signal<ReadonlyMap<string, number>>(new Map())
  /** The release that the editor would follow, if the draft were not for a later one. */
  private readonly followed: Signal<LoadedRelease>
  /** Why the release that should be in use is not. */
  readonly releaseFault = signal<string | undefined>(undefined)
  readonly mode = signal<Mode>('draft')
  /** The draft is off because a preview of it did not come back. */
  readonly isDraftHeld = signal(false)
  readonly selection = signal<Selection | undefined>(undefined)
  readonly diagnostics = signal<Diagnostic[]>([])
  /** Whether what `mode` asks for compiles. */
  readonly compiles = signal(true)
  /** Whether the workbench is at work on the draft. */
  readonly compiling = signal(false)
  /** Why the workbench gave no answer about the draft. */
  readonly compileFault = signal<string | undefined>(undefined)
  /** The draft's stylesheets, in the order that they apply. */
  readonly styles = signal<string[]>([])
  private readonly statuses = signal<FileStatus[]>([])

  readonly entries = computed(() =>
    listEntries(this.release.value, this.copy.files.value, this.statuses.value),
  )
  readonly selected = computed(() => {
    const path = this.selection.value?.path
    const entries = path === undefined ? [] : this.entries.value
    return entries.find((entry) => entry.file === path) ?? entries.find((entry) => entry.path === path)
  })
  readonly pageRelease = computed(() => {
    const { namespace } = this.release.value.manifest
    return this.preview.runtimes.value?.find((runtime) => runtime.namespace === namespace)?.release
  })
  /** The forks that hold a later release's changes than the one that the editor works against. */
  readonly ahead = computed(() =>
    forksAhead(this.copy.files.value, this.release.value.manifest, this.ages.value),
  )
  /** The release that the draft was merged for, where that has been uploaded and the page does not run it yet. */
  readonly mergedFor = computed(() => {
    const ages = this.ages.value
    // After a revert, the later release is not on its way, and the forks are stale against the current one.
    const current = ages.get(this.copy.server.value.release ?? '') ?? 0
    const forks = forksAhead(this.copy.files.value, this.followed.value.manifest, ages)
    return forks.find(({ release }) => ages.get(release)! <= current)?.release
  })
  /** An error that the draft, as it is now, has thrown in the page. */
  readonly draftThrew = computed(() => {
    const { thrown, everThrown, blank } = this.preview
    const files = this.copy.files.value
    const now = this.mode.value === 'draft' ? (thrown.value[0]?.message ?? blank.value?.error) : undefined
    return now ?? everThrown.value.find(({ folder }) => !differences(folder, files).length)?.message
  })
  /** The unexposed files that need a reload to see the edits. */
  readonly needReload = computed(() => {
    const { shown, startedWith } = this.preview
    const start = startedWith.value ?? this.copy.published.peek()
    return shown.value ? staleCopies(start, shown.value, this.release.value.manifest) : []
  })

  readonly client: Client
  readonly copy: WorkingCopy
  readonly preview: Preview
  /** The workbench compiles with the app's own toolchain. */
  readonly usesProject: boolean
  private readonly compiler: DraftCompiler
  private readonly hangWatch: HangWatch
  private readonly loaded = new Map<string, Promise<LoadedRelease>>()
  private readonly disposers: (() => void)[] = []

  readonly update = latestOnly(async () => {
    this.compiling.value = this.usesProject
    try {
      await this.compileAndShow()
      this.compileFault.value = undefined
    } catch (error) {
      this.compileFault.value = (error as Error).message
    }
    this.compiling.value = false
  })

  constructor(
    client: Client,
    copy: WorkingCopy,
    release: LoadedRelease,
    link: PageLink,
    usesProject: boolean,
  ) {
    this.usesProject = usesProject
    this.compiler = usesProject ? compileOnServer(client, copy) : compileInBrowser
    this.client = client
    this.copy = copy
    this.release = signal(release)
    this.followed = signal(release)
    this.loaded.set(release.id, Promise.resolve(release))
    this.preview = new Preview(link)
    this.hangWatch = new HangWatch(copy.id)
    if (this.hangWatch.didHang) this.mode.value = 'off'
    this.isDraftHeld.value = this.hangWatch.didHang
  }

  /** Resolves once a page that loads will start with the draft. */
  async start(): Promise<void> {
    const current = computed(() => this.copy.server.value.release)
    const wanted = computed(() => this.pinned.value ?? this.mergedFor.value ?? this.followed.value.id)
    const given = computed(() => this.folderFor(this.mode.value))
    this.ages.value = await loadAges(this.client)
    await this.update()
    let first = true
    this.disposers.push(
      () => this.hangWatch.close(),
      this.mode.subscribe((mode) => {
        if (mode === 'draft') this.isDraftHeld.value = false
      }),
      // A page that loads starts with the draft.
      this.preview.link.document.subscribe((document) => document && this.watchForHang(async () => {})),
      this.keepLoaded(this.pageRelease, this.followed),
      this.keepLoaded(wanted, this.release),
      current.subscribe(async (id) => {
        if (id !== null && !this.ages.peek().has(id))
          this.ages.value = await loadAges(this.client).catch(() => this.ages.peek())
      }),
      effect(() => {
        void [this.copy.files.value, this.release.value, given.value]
        const timer = first ? undefined : setTimeout(() => void this.update(), DEBOUNCE_MS)
        first = false
        return () => clearTimeout(timer)
      }),
    )
  }

  close(): void {
    this.disposers.forEach((dispose) => dispose())
    this.preview.close()
  }

  private folderFor(mode: Mode): Folder {
    return mode === 'draft' ? this.copy.files.value : mode === 'published' ? this.copy.published.value : {}
  }

  private watchForHang(send: () => Promise<void>): Promise<void> {
    if (this.mode.peek() !== 'draft') return send()
    return new Promise((resolve) => {
      void this.hangWatch.watch(() =>
        send()
          .then(resolve)
          .then(() => this.preview.cameBack()),
      )
    })
  }

  private async compileAndShow(): Promise<void> {
    const { manifest } = this.release.peek()
    const files = this.copy.files.peek()
    const folder = untracked(() => this.folderFor(this.mode.value))
    const compiled = await this.compiler.compile(folder, manifest)
    this.compiles.value = !!compiled
    const shown =
      compiled &&
      this.watchForHang(() => this.preview.show({ ...compiled, folder, manifest }).catch(console.error))
    // The page comes first, but one that hangs must not hold up the checks.
    await Promise.race([shown, new Promise((resolve) => setTimeout(resolve, 200))])
    if (files !== this.copy.files.peek()) return
    const checked = await this.compiler.check(files, manifest)
    if (compiled && folder === files) this.styles.value = compiled.styles
    this.diagnostics.value = [...checked.diagnostics, ...styleClashes(files, this.styles.peek())]
    this.statuses.value = checked.files
  }

  /** Keeps `target` at the release that `id` names, once that has loaded. */
  private keepLoaded(id: ReadonlySignal<string | undefined>, target: Signal<LoadedRelease>): () => void {
    return id.subscribe(async (wanted) => {
      this.releaseFault.value = undefined
      if (wanted === undefined) return
      try {
        if (!this.loaded.has(wanted)) this.loaded.set(wanted, loadRelease(this.client, wanted))
        const release = await this.loaded.get(wanted)!
        if (id.peek() === wanted) target.value = release
      } catch (error) {
        this.loaded.delete(wanted)
        const unknown = error instanceof WorkbenchError && error.code === 'not_found'
        const message = `The workbench does not have release ${wanted}. Upload its manifest to preview on it.`
        if (id.peek() === wanted) this.releaseFault.value = unknown ? message : (error as Error).message
      }
    })
  }
}
