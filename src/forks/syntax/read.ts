import { extensionOf } from '../../compiler/paths.js'
import { readMarkup } from './markup.js'
import { DIALECTS, readJson, scriptReader } from './script.js'
import { readStyle } from './style.js'
import type { Reader, Tree } from './tree.js'

const [tsx, ts, flow] = [DIALECTS.tsx, DIALECTS.ts, DIALECTS.flow].map(scriptReader) as [
  Reader,
  Reader,
  Reader,
]

const READERS: [extension: RegExp, readers: Reader[]][] = [
  // A file may have had another of these extensions in the release before.
  [/^\.[cm]?ts$/, [ts, tsx]],
  [/^\.(?:[cm]?js|[jt]sx)$/, [tsx, ts, flow]],
  [/^\.json$/, [readJson]],
  [/^\.(?:css|scss|less|pcss|postcss)$/, [readStyle]],
  [/^\.(?:vue|svg|html)$/, [readMarkup]],
]

/** The readers that may know a file's syntax, the likeliest first. With no name, the text has to tell. */
export function readersFor(file: string | undefined, text: string): Reader[] {
  if (file === undefined) return /^\s*</.test(text) ? [readMarkup] : [readJson, tsx, ts, readStyle]
  const extension = extensionOf(file).toLowerCase()
  return READERS.find(([pattern]) => pattern.test(extension))?.[1] ?? []
}

/** The text's tree, or the offset at which it stops making sense. Nesting too deep for the stack counts as that. */
export function tryToRead(reader: Reader, text: string): Tree | number {
  try {
    return reader(text)
  } catch (error) {
    return (error as { pos?: number }).pos ?? 0
  }
}

export function parses(reader: Reader, text: string): boolean {
  try {
    return (reader.errorsIn?.(text) ?? reader(text).errors).length === 0
  } catch {
    return false
  }
}

/** A file's tree, if a reader knows its syntax. */
export function readFile(file: string, text: string): Tree | undefined {
  for (const reader of readersFor(file, text)) {
    const tree = tryToRead(reader, text)
    if (typeof tree !== 'number') return tree
  }
  return undefined
}
