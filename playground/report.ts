/** What the build tells the console, as report.json. URLs are relative to the site. */
import type { Folder } from 'unplugin-overrides/compiler'

export interface Size {
  bytes: number
  gzip: number
}

export interface BuildReport {
  id: string
  name: string
  version: string
  release: string
  /** The stock shop. */
  url: string
  /** Each customer's ID, to the shop that boots with its overrides. */
  customerUrls: Record<string, string>
  manifestUrl: string
  /** By logical path. */
  modules: Record<string, { id: string; role: 'exposed' | 'importable' | 'internal' }>
  bootstrap: string
  sizes: Record<'initial' | 'lazy' | 'styles' | 'scripts' | 'scriptsWithoutPlugin' | 'bootstrap', Size>
}

/** An entry of customers.json, with the files of its folder. */
export interface Customer {
  id: string
  name: string
  technique: string
  color: string
  summary: string
  /** The file to show first. */
  mainFile: string
  files: Folder
}

export interface CustomerReport extends Customer {
  scriptUrl: string
  size: Size
}

export interface MicroFrontendPage {
  url: string
  /** The ID that each app's build gave to its own src/widget.ts. */
  widgetIds: Record<string, string>
}

export interface MicroFrontendReport {
  bundler: string
  chunkLoadingGlobal: string
  plain: MicroFrontendPage
  namespaced: MicroFrontendPage
}

export interface Report {
  builds: BuildReport[]
  customers: CustomerReport[]
  microFrontends: MicroFrontendReport[]
  /** Absolute. */
  editorUrl?: string
}

/** The console asks here for a `ReleaseReport`, which is made at the first request. */
export const NEXT_RELEASE_URL = '/next-release.json'

export interface ReleaseOutcome {
  name: string
  steps: { command: 'upgrade' | 'check' | 'verify'; isFine: boolean; lines: string[] }[]
}

export interface ReleaseReport {
  shopUrl: string
  reportUrl: string
  customers: ReleaseOutcome[]
}
