import type { Page } from 'playwright-core'
import type { Folder, Toolchain, Transform } from '../compiler/types.js'
import type { Resolution, Status } from '../forks/types.js'
import type { Manifest } from '../manifest/format.js'

/** It runs once a page has loaded, to log in or to open a dialog. */
export type Steps = (page: Page, details: { path: string }) => unknown

export interface Tenant {
  name: string
  folder: Folder
  /** The folder as it was on the previous release, if `folder` is already upgraded. */
  previousFolder?: Folder
  /** The `effect` of an earlier result. It stands in for the previous site. */
  saved?: SavedEffect
}

export interface VerifyOptions {
  manifest: Manifest
  /** The built app: a folder, or a URL. */
  site: string
  /** With it, each folder is upgraded in memory for `site`. */
  previous?: Manifest
  /** The app at the `previous` release. Each tenant's effect on it is compared with its effect on `site`. */
  previousSite?: string
  tenants: Tenant[]
  /** Paths on the site. Default: its start page. */
  pages?: string[]
  /** The function, or the path of a module whose default export it is. */
  steps?: Steps | string
  resolutions?: Resolution[]
  project?: Toolchain
  transform?: Transform
  /** Take the screenshots that a report shows. */
  screenshots?: boolean
  onProgress?(done: number, total: number): void
}

/** Left, top, width and height, in CSS pixels from the page's corner. */
export type Box = [number, number, number, number]

export interface Finding {
  kind:
    | 'upgrade'
    | 'compile'
    | 'error'
    | 'gave-way'
    | 'empty'
    | 'hang'
    | 'steps'
    | 'console'
    | 'invisible'
    | 'garbled'
    | 'no-effect'
    | 'never-ran'
    | 'unmatched-selector'
    | 'lost'
    | 'changed'
    | 'uncompared'
  /** One that is `fine` is only a note, as is any that held on the previous release too. */
  status: Status
  message: string
  page?: string
  file?: string
  /** Where the element is in the page's two screenshots. */
  before?: Box
  after?: Box
}

/** One page, as JPEG data URLs. `before` is the tenant's page on the previous site, or else the stock page. */
export interface View {
  page: string
  before?: { label: string; image: string }
  after?: { label: string; image: string }
  /** Where the tenant changes the page. */
  changed: Box[]
}

export interface TenantResult {
  name: string
  status: Status
  findings: Finding[]
  /** Whether its effect was compared with an earlier one. */
  compared: boolean
  /** For `saved`. A tenant whose pages did not all open has none. */
  effect?: SavedEffect
  views: View[]
}

export interface VerifyResult {
  release: string
  previousRelease?: string
  status: Status
  totals: Record<Status, number>
  tenants: TenantResult[]
}

/** An element or a run of text, with no styles. */
export interface Outline {
  /** Its parent's index. The root has -1. */
  parent: number
  /** `#text` for text. */
  tag: string
  text?: string
  attributes?: Record<string, string>
}

/** One way in which a tenant's page differs from the stock page. */
export interface Change {
  kind: 'text' | 'attribute' | 'style' | 'added' | 'removed' | 'order'
  /**
   * The parts of the stock page that it concerns, by index. What is added names its parent, and a change of order
   * names the part that now comes first and the one that it has passed.
   */
  at: number[]
  /** Of the attribute, the property, or the added element. */
  name?: string
  from?: string
  to?: string
  /** It is in something that the tenant added. */
  isNew?: true
  isVisible?: true
  box?: Box
}

export interface PageEffect {
  stock: Outline[]
  changes: Change[]
}

/** A tenant's effect on one release. It is JSON, and a stored format. */
export interface SavedEffect {
  format: 1
  release: string
  /** By path. */
  pages: Record<string, PageEffect>
  /** What was found on that release and is not an error, so that it raises no alarm again. */
  known: string[]
}
