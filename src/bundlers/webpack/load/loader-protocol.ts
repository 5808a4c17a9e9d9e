/** What the plugin and its loader say to each other. */
import { fileURLToPath } from 'node:url'
import type { LoaderContext } from 'webpack'
import type { Outline } from '../../../analysis/outline.js'
import type { ToolchainEffects } from '../../../manifest/record/toolchain-effects.js'

export const LOADER = fileURLToPath(new URL('loader.cjs', DIST_URL))

/**
 * Bundlers hash modules' identifiers into chunk IDs, and where the loader is installed depends on the package manager.
 * So identifiers have this file in the bundler's context instead, which does not exist.
 */
export const LOADER_ALIAS = 'unplugin-overrides-loader.cjs'

/** An identifier or a loader's path, with the true path for the alias. */
export const withRealLoader = (text: string): string =>
  text.includes(LOADER_ALIAS)
    ? text.replace(/[^|!]+/g, (part) =>
        part.includes(LOADER_ALIAS) ? LOADER + part.split(LOADER_ALIAS)[1] : part,
      )
    : text

/** A syntax tree that a loader hands to webpack, which uses it in place of parsing the text. */
export interface HandedTree {
  body: unknown[]
  comments?: unknown[]
}

export interface LoaderInput {
  content: Buffer
  tree?: HandedTree
}

export interface LoaderOutput {
  code: string
  tree?: HandedTree
}

export interface LoaderOptions {
  /** Gives nothing for a module that stays as it is. */
  transform(loader: LoaderContext<unknown>, input: LoaderInput): Promise<LoaderOutput | undefined>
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
export interface LoaderReport {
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

export const REPORT_KEY = 'unpluginOverrides'
