import { join } from 'node:path'
import { sideBySide } from '../common/side-by-side.js'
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

/** Progress on stderr: one line on a terminal, and a line at times in a log. */
export function showProgress(verb: string, total: number): { update(done: number): void; end(): void } {
  const { isTTY } = process.stderr
  let shown = performance.now()
  return {
    update(done) {
      if (performance.now() - shown < (isTTY ? 100 : 2000)) return
      shown = performance.now()
      process.stderr.write(`${verb} ${done} of ${total} folders${isTTY ? '\r' : '\n'}`)
    },
    end: () => void (isTTY && process.stderr.write('\x1b[K')),
  }
}

/** Maps folders, `width` of them at a time. */
export async function withProgress<T>(
  verb: string,
  folders: string[],
  step: (folder: string) => Promise<T> | T,
  width = 1,
): Promise<T[]> {
  const progress = showProgress(verb, folders.length)
  let done = 0
  const counted = async (folder: string): Promise<T> => {
    const result = await step(folder)
    progress.update(++done)
    return result
  }
  return sideBySide(folders, width, counted).finally(progress.end)
}
