import { type Signal, batch, computed, signal } from '@preact/signals'
import type { Folder } from 'unplugin-overrides/compiler'
import {
  type Client,
  type Problem,
  type Seen,
  type SaveConflict,
  type TenantState,
  WorkbenchError,
  seenIn,
} from '../../client.js'
import { mergeFolders } from '../../merge-folders.js'
import { withChanges } from '../../with-changes.js'
import { differences } from '../diff/changed-files.js'
import type { Unsaved, UnsavedStore } from './unsaved-store.js'

/** The editor checks the files itself, as they are typed. */
const UNCHECKED = { check: false }
const WITHOUT_FILES = { draft: null, published: null }

interface Saved {
  revision: number
  files: Folder
}

/** What a dialog shows of a working copy. Its action applies to this, whatever has come in since. */
export interface View {
  state: TenantState
  base: Saved
  files: Folder
}

const same = (a: Folder, b: Folder): boolean => differences(a, b).length === 0

/** The revision that has a view's files, unless they hold unsaved edits. */
export const savedRevision = ({ base, files }: View): number | undefined =>
  same(base.files, files) ? base.revision : undefined

/** One tenant's files as they are being edited, and their way to and from the workbench. */
export class WorkingCopy {
  readonly server: Signal<TenantState>
  /** The revision that `files` were edited from. */
  readonly base: Signal<Saved>
  readonly files: Signal<Folder>
  /** Whether the unsaved edits would survive a reload. */
  readonly kept = signal(true)
  readonly dirty = computed(() => differences(this.base.value.files, this.files.value).length > 0)
  readonly published = computed<Folder>(() => this.server.value.published?.files ?? {})
  readonly unpublished = computed(() => differences(this.published.value, this.files.value).length > 0)

  readonly id: string
  readonly unsaved: UnsavedStore
  private readonly client: Client
  /** The files as this browser's storage last had them, which its other windows then build on. */
  private stored: Folder
  private saving: Promise<number> | undefined

  static async open(client: Client, id: string, unsaved: UnsavedStore): Promise<WorkingCopy> {
    const copy = new WorkingCopy(client, await client.state(id, UNCHECKED), unsaved)
    await copy.resume()
    return copy
  }

  private constructor(client: Client, state: TenantState, unsaved: UnsavedStore) {
    this.client = client
    this.id = state.tenant.id
    this.unsaved = unsaved
    this.server = signal(state)
    this.base = signal<Saved>(state.draft)
    this.files = signal<Folder>(state.draft.files)
    this.stored = state.draft.files
  }

  view(): View {
    return { state: this.server.peek(), base: this.base.peek(), files: this.files.peek() }
  }

  edit(files: Folder): void {
    this.set(this.base.peek(), files)
  }

  /** Takes up the edits that this browser holds: from before a reload, or from another of its windows. */
  async resume(): Promise<void> {
    const revision = this.unsaved.read()?.base
    const known = this.base.peek()
    const base = revision === known.revision ? known : await this.fetchBase(revision)
    // Read again, as there may have been an edit during the wait.
    const unsaved = this.unsaved.read()
    if (unsaved?.base !== revision) return this.resume()
    this.takeUp(base, unsaved)
  }

  private takeUp(base: Saved, unsaved: Unsaved | undefined): void {
    const [before, theirs] = [this.stored, unsaved ? withChanges(base.files, unsaved.changes) : base.files]
    this.stored = theirs
    // Edits that the storage had no room for are in this window alone.
    if (!this.kept.peek()) {
      const labels = { ours: 'this window', theirs: 'the other window' }
      return this.set(base, mergeFolders(before, this.files.peek(), theirs, labels).files)
    }
    batch(() => {
      this.base.value = base
      this.files.value = theirs
    })
  }

  /** Catches up as `refresh` does, and fetches the files only if they have changed. */
  async follow(): Promise<void> {
    const before = this.server.peek()
    const standing = await this.client.standing(this.id)
    if (before !== this.server.peek()) return
    const { draft, published } = standing.tenant
    if (draft !== before.tenant.draft || published !== before.tenant.published) return this.refresh()
    const after = { ...before, ...standing }
    if (JSON.stringify({ ...after, ...WITHOUT_FILES }) !== JSON.stringify({ ...before, ...WITHOUT_FILES }))
      this.server.value = after
  }

  /** Catches up with the workbench. Unsaved edits stay on their base, for the next save to merge. */
  async refresh(): Promise<void> {
    const state = await this.client.state(this.id, UNCHECKED)
    // An answer that was overtaken by a save.
    if (state.draft.revision < this.server.peek().draft.revision) return
    batch(() => {
      this.server.value = state
      if (!this.dirty.peek() && state.draft.revision > this.base.peek().revision)
        this.set(state.draft, state.draft.files)
    })
  }

  /**
   * Gives the revision that has the files. Throws a `WorkbenchError`, which has a `conflict` if someone else has
   * saved since.
   *
   * @param view With one, it saves those files or none.
   */
  async save(message?: string, view?: View): Promise<number> {
    const saved = view && savedRevision(view)
    if (saved !== undefined) return saved
    // A second save on the same base would conflict with the first.
    while (this.saving) await this.saving.catch(() => {})
    if (view) this.requireFilesOf(view)
    if (!this.dirty.peek()) return this.base.peek().revision
    return (this.saving = this.send(message).finally(() => (this.saving = undefined)))
  }

  private async send(message: string | undefined): Promise<number> {
    const files = this.files.peek()
    const tenant = await this.client.save(this.id, { base: this.base.peek().revision, files, message })
    const draft = { revision: tenant.draft, files, check: null }
    batch(() => {
      this.server.value = { ...this.server.peek(), tenant, draft }
      this.set(draft, this.files.peek())
    })
    return draft.revision
  }

  /** Brings in the other side of a conflicting save, and gives the places that need a decision. */
  merge({ base, current }: SaveConflict): Problem[] {
    const labels = { ours: 'yours', theirs: `revision ${current.revision}` }
    const { files, conflicts } = mergeFolders(base.files, this.files.peek(), current.files, labels)
    this.set(current, files)
    return conflicts
  }

  /**
   * Makes a request that the workbench refuses if those parts of the view have changed. It catches up either way.
   *
   * @param own What the action has itself changed since, such as the draft that it saved.
   */
  async act<Result>(
    { state }: View,
    parts: (keyof ReturnType<typeof seenIn>)[],
    request: (client: ReturnType<Client['seeing']>) => Promise<Result>,
    own?: Seen,
  ): Promise<Result> {
    const seen = seenIn(state)
    const named = Object.fromEntries(parts.map((part) => [part, seen[part]]))
    try {
      return await request(this.client.seeing({ ...named, ...own }))
    } finally {
      // What was done is done, even if the workbench goes away now.
      await this.refresh().catch(() => {})
    }
  }

  dropUnsaved(view: View): void {
    this.requireFilesOf(view)
    const { draft } = this.server.peek()
    const base = draft.revision > this.base.peek().revision ? draft : this.base.peek()
    this.set(base, base.files)
  }

  /** Goes back to what is published. Unsaved edits are saved first, so history keeps them. */
  async discard(view: View): Promise<void> {
    const base = await this.save('Before discarding the draft', view)
    await this.act(view, ['published'], (client) => client.discard(this.id, { base }), { draft: base })
  }

  async restore(view: View, revision: number): Promise<void> {
    const base = await this.save(`Before restoring revision ${revision}`, view)
    await this.act(view, [], (client) => client.restore(this.id, { base, revision }), { draft: base })
  }

  private requireFilesOf({ files }: View): void {
    if (!same(files, this.files.peek()))
      throw new Error(
        'Nothing was done, as another window has changed the draft. Look it over, and try again.',
      )
  }

  private async fetchBase(revision: number | undefined): Promise<Saved> {
    if (revision === undefined) this.server.value = await this.client.state(this.id, UNCHECKED)
    const { draft } = this.server.peek()
    if (revision === undefined || revision === draft.revision) return draft
    if (revision === 0) return { revision, files: {} }
    return this.client.revision(this.id, revision).catch((error: unknown) => {
      // The workbench was restored from an older backup. The edits are still worth having.
      if (error instanceof WorkbenchError && error.code === 'not_found') return draft
      throw error
    })
  }

  private set(base: Saved, files: Folder): void {
    batch(() => {
      this.base.value = base
      this.files.value = files
      this.kept.value = this.unsaved.write(base, files)
      if (this.kept.peek()) this.stored = files
    })
  }
}
