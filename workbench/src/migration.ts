import type { Files, Manifest } from './api-types.js'

export interface MigrationContext {
  tenant: string
  /** Of the release that the result must compile against. */
  manifest: Manifest
}

/** A migration script's default export. It returns the new folder, or changes `files` and returns nothing. */
export type Migration = (files: Files, context: MigrationContext) => Files | void | Promise<Files | void>
