import type { Folder } from 'unplugin-overrides/compiler'
import type { Changes } from '../../with-changes.js'
import { changesBetween } from '../diff/changed-files.js'

export type Store = Pick<Storage, 'getItem' | 'setItem' | 'removeItem'>

const FORMAT = 1

/** Edits to a saved revision. */
export interface Unsaved {
  base: number
  changes: Changes
}

/** Where one tenant's unsaved edits wait in this browser. */
export class UnsavedStore {
  readonly key: string
  private readonly store: Store

  constructor(store: Store, workbench: string, tenant: string) {
    this.store = store
    this.key = `overrides.unsaved ${workbench} ${tenant}`
  }

  read(): Unsaved | undefined {
    const text = this.store.getItem(this.key)
    if (text === null) return undefined
    try {
      const { format, base, changes } = JSON.parse(text)
      if (format === FORMAT && Number.isInteger(base) && Object(changes) === changes) return { base, changes }
    } catch {
      // Kept, below.
    }
    // Damaged, or from a later editor. The next edit would write over it.
    try {
      this.store.setItem(`${this.key} unread`, text)
    } catch {
      // With no room for a copy, the record itself makes room.
      this.store.removeItem(this.key)
      this.store.setItem(`${this.key} unread`, text)
    }
    return undefined
  }

  /** Whether the browser took them. */
  write(base: { revision: number; files: Folder }, files: Folder): boolean {
    const changes = changesBetween(base.files, files)
    const record = { format: FORMAT, base: base.revision, changes }
    try {
      if (Object.keys(changes).length) this.store.setItem(this.key, JSON.stringify(record))
      else this.store.removeItem(this.key)
      return true
    } catch {
      return false
    }
  }
}
