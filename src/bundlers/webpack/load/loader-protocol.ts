/** What the plugin and its loader say to each other. */
import { fileURLToPath } from 'node:url'
import type { LoaderContext } from 'webpack'
import type { Outline } from '../../../analysis/outline.js'
import type { ToolchainEffects } from '../../../manifest/record/toolchain-effects.js'

export const LOADER = fileURLToPath(new URL('loader.cjs', DIST_URL))

export interface LoaderOptions {
  /** Gives nothing for a module that stays as it is. */
  transform(loader: LoaderContext<unknown>, content: Buffer): Promise<string | undefined>
}

/** A name that an exposed module imports from a barrel, and where the loader found it. */
export interface FollowedName {
  request: string
  name: string
  /** The request by which the declaring file is pinned. */
  source: string
  nameThere: string
  /** The file that `request` resolved to. */
  barrel: string
  /** The file that imports `source`. */
  lastBarrel: string
}

/** Left in `buildInfo`, which bundlers cache with the module. */
export interface LoaderNotes {
  /** Exports stay as they are written. Otherwise the module is only kept. */
  whole: boolean
  shared?: boolean
  /** The request by which it imports itself. */
  self?: string
  exposed?: {
    hash: string
    outline: Outline
    effects?: ToolchainEffects
    followed: FollowedName[]
    /** The requests that were added for `shared`. */
    shared: string[]
  }
}

export const NOTES = 'unpluginOverrides'
