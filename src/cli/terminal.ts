import { join } from 'node:path'
import { formatDiagnostic, type Diagnostic } from '../compiler.js'

/** Text from tenants' files and from pages must not drive the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD')

export const print = (text: string): void => void process.stdout.write(`${printable(text)}\n`)

export const printError = (text: string): void => void process.stderr.write(`${printable(text)}\n`)

export const printJson = (value: unknown): void =>
  void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`)

export const indent = (text: string, width: number): string => text.replace(/^/gm, ' '.repeat(width))

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`

/** With paths from the working directory, so that terminals and editors can follow them. */
export function printDiagnostics(diagnostics: Diagnostic[], directory: string): void {
  for (const diagnostic of diagnostics)
    printError(formatDiagnostic({ ...diagnostic, file: join(directory, diagnostic.file) }))
}

/** Maps folders one by one, with progress on stderr: one line on a terminal, and a line at times in a log. */
export async function withProgress<T>(
  verb: string,
  folders: string[],
  step: (folder: string) => Promise<T> | T,
): Promise<T[]> {
  const { isTTY } = process.stderr
  const results: T[] = []
  let shown = performance.now()
  for (const folder of folders) {
    results.push(await step(folder))
    if (performance.now() - shown < (isTTY ? 100 : 2000)) continue
    shown = performance.now()
    process.stderr.write(`${verb} ${results.length} of ${folders.length} folders${isTTY ? '\r' : '\n'}`)
  }
  if (isTTY) process.stderr.write('\x1b[K')
  return results
}
