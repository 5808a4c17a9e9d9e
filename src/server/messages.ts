/** What the server and a thread say to each other. */

export interface ThreadData {
  /** A file URL. */
  entry: string
  /** The stock app's thread has none. */
  script?: { text: string; url: string }
}

export interface Job {
  id: number
  args: unknown[]
}

export interface Sheet {
  /** The name of the script that it is from. */
  script: string
  css: string
}

export type Message =
  | { type: 'styles'; sheets: Sheet[] }
  /** The script is at fault, and no job in particular. */
  | { type: 'failure'; error: Error }
  /** With `stream`, chunks follow: for the output itself, or for its `body`. */
  | { type: 'output'; id: number; output: unknown; stream?: 'whole' | 'body' }
  | { type: 'chunk'; id: number; chunk: Uint8Array }
  | { type: 'end'; id: number }
  | { type: 'error'; id: number; error: Error }
