import type { ReadonlySignal } from '@preact/signals'

/** One load of the page. */
export interface PageDocument {
  /** Runs an expression in the page and awaits it. The page controls the answer, so it is only ever shown. */
  evaluate(expression: string): Promise<unknown>
}

/** The way into the previewed page: a frame in the served editor, and a tab in the extension. */
export interface PageLink {
  /** Nothing while the page loads, or while it cannot be reached. */
  readonly document: ReadonlySignal<PageDocument | undefined>
  /** The address that was opened, where the editor chose it. */
  readonly address?: ReadonlySignal<string | undefined>
  /** An expression for every later load to run before the app's first module. */
  setStartup(expression: string): Promise<void>
  reload(): void
  close(): void
}
