import { type Signal, batch, computed, signal } from '@preact/signals'
import type { Folder } from 'unplugin-overrides/compiler'
import {
  type Client,
  type Problem,
  type Publish,
  type SaveConflict,
  type TenantState,
  WorkbenchError,
} from '../../client.js'
import { mergeFolders } from '../../merge-folders.js'
import { withChanges } from '../../with-changes.js'
import { differences } from '../diff/changed-files.js'
import type { UnsavedStore } from './unsaved-store.js'

/** The editor checks the files itself, as they are typed. */
const UNCHECKED = { check: false }

interface Saved {
  revision: number
  files: Folder
}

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
  private saving: Promise<void> | undefined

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
    batch(() => {
      this.base.value = base
      this.files.value = unsaved ? withChanges(base.files, unsaved.changes) : base.files
    })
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

  /** Throws a `WorkbenchError`, which has a `conflict` if someone else has saved since. */
  async save(message?: string): Promise<void> {
    // A second save on the same base would conflict with the first.
    while (this.saving) await this.saving.catch(() => {})
    if (this.dirty.peek()) await (this.saving = this.send(message).finally(() => (this.saving = undefined)))
  }

  private async send(message: string | undefined): Promise<void> {
    const files = this.files.peek()
    const tenant = await this.client.save(this.id, { base: this.base.peek().revision, files, message })
    const draft = { revision: tenant.draft, files, check: null }
    batch(() => {
      this.server.value = { ...this.server.peek(), tenant, draft }
      this.set(draft, this.files.peek())
    })
  }

  /** Brings in the other side of a conflicting save, and gives the places that need a decision. */
  merge({ base, current }: SaveConflict): Problem[] {
    const labels = { ours: 'yours', theirs: `revision ${current.revision}` }
    const { files, conflicts } = mergeFolders(base.files, this.files.peek(), current.files, labels)
    this.set(current, files)
    return conflicts
  }

  async publish(
    release: string,
    message?: string,
    options?: Pick<Publish, 'percent' | 'anyway'>,
  ): Promise<void> {
    await this.save(message)
    await this.thenRefresh(
      this.client.publish(this.id, { revision: this.base.peek().revision, release, ...options }),
    )
  }

  async askForReview(message: string | undefined, threw: string | undefined): Promise<void> {
    await this.save(message)
    await this.thenRefresh(
      this.client.askForReview(this.id, { revision: this.base.peek().revision, message, threw }),
    )
  }

  dropUnsaved(): void {
    const { draft } = this.server.peek()
    const base = draft.revision > this.base.peek().revision ? draft : this.base.peek()
    this.set(base, base.files)
  }

  /** Goes back to what is published. Unsaved edits are saved first, so history keeps them. */
  async discard(): Promise<void> {
    await this.save('Before discarding the draft')
    await this.thenRefresh(this.client.discard(this.id, { base: this.base.peek().revision }))
  }

  async restore(revision: number): Promise<void> {
    await this.save(`Before restoring revision ${revision}`)
    await this.thenRefresh(this.client.restore(this.id, { base: this.base.peek().revision, revision }))
  }

  /** A refusal calls for a refresh too: its usual cause is a newer draft. */
  async thenRefresh(request: Promise<unknown>): Promise<void> {
    try {
      await request
    } catch (error) {
      await this.refresh().catch(() => {})
      throw error instanceof WorkbenchError && error.conflict
        ? new Error('Someone else has saved a newer draft, which is now open. Look it over, and try again.')
        : error
    }
    await this.refresh()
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
    })
  }
}
