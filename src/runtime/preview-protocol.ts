/**
 * What `allowPreview` and the workbench's editor say to each other. Shipped pages must work with every later
 * editor, so messages may be added here but never changed.
 */

/** Posted to the parent window, with the port that carries the rest. */
export interface PreviewHello {
  type: 'unplugin-overrides:preview'
  format: 1
}

export type PreviewRequest =
  | { type: 'evaluate'; id: number; expression: string }
  /** The draft is in place, and the app may start. */
  | { type: 'start' }

export type PreviewReply =
  | { type: 'value'; id: number; value: unknown }
  /** The page's CSP did not let the script run. */
  | { type: 'refused'; id: number }
  | { type: 'gone' }
