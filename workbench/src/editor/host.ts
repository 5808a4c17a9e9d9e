import type { ComponentType } from 'preact'
import type { PageLink } from './preview/page-link.js'
import type { Workspace } from './state/workspace.js'

/** What differs between the served editor and the extension. */
export interface Host {
  /** The workbench's address. Without one, the sign-in form asks for it. */
  workbench?: string
  /** The origin of the page, where that is fixed. Otherwise each tenant has a page of its own. */
  site?: string
  /** Whether the page shows beside the code, or is elsewhere and has only a bar. */
  layout: 'beside' | 'bar'
  /** Throws if that page must not be previewed. */
  openPage(workbench: string, tenant: string): HostPage
}

export interface HostPage {
  link: PageLink
  View: ComponentType<{ workspace: Workspace }>
}
