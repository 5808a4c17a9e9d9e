/**
 * Where an app sits in its page, as the app and compiled scripts tell each other. It is no part of the bootstrap, so
 * whichever asks first makes it. Each must work with every version of the other: fields may be added but never changed.
 */
import type { Runtime, StyleRoot } from './api.js'

export interface Embedding {
  /** In place of the page, unless it is empty. A root is here once for each call that gave it. */
  styleRoots: StyleRoot[]
  /** Called when `styleRoots` has changed. */
  followers: Set<() => void>
  /** The element that loaded this copy of the app. */
  tag?: Element | null
}

/** What takes a script's styles away. That of a script from before style roots has no mark. */
export type RemoveStyles = (() => void) & { followsRoots?: boolean }

/** Under this key a runtime holds what its scripts know of each other. */
export const SCRIPTS = /* @__PURE__ */ Symbol.for('unplugin-overrides.scripts')

const KEY = /* @__PURE__ */ Symbol.for('unplugin-overrides.embedding')

export const embeddingOf = (runtime: Runtime & { [KEY]?: Embedding }): Embedding =>
  (runtime[KEY] ||= { styleRoots: [], followers: new Set() })
