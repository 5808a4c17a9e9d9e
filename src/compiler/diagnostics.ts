import type { Diagnostic } from './types.js'

export interface Position {
  line: number
  column: number
}

export const START: Position = { line: 1, column: 1 }

export function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split('\n')
  return { line: lines.length, column: lines[lines.length - 1]!.length + 1 }
}

export const errorAt = (code: string, file: string, at: Position, message: string): Diagnostic => ({
  severity: 'error',
  code,
  file,
  line: at.line,
  column: at.column,
  message,
})

/** Finding a position and the nearest names takes time, and nobody reads past this many for one file. */
export const MOST_PER_FILE = 100

export const tooMany = (file: string): Diagnostic =>
  errorAt(
    'limit',
    file,
    START,
    `This file has more than ${MOST_PER_FILE} faults.\nMend those shown, and compile again.`,
  )

export const asWarning = (diagnostic: Diagnostic): Diagnostic => ({ ...diagnostic, severity: 'warning' })

export const isError = (diagnostic: Diagnostic): boolean => diagnostic.severity === 'error'

/** `file:line:column: message` */
export const formatDiagnostic = ({ severity, file, line, column, message }: Diagnostic): string =>
  `${file}:${line}:${column}: ${severity === 'warning' ? 'warning: ' : ''}${message}`

/** Input that cannot be used. The message names the cause and the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError'
  /** Where the fault is, if it is in a file. */
  readonly diagnostic: Diagnostic | undefined

  /** Each entry point that throws one has its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): value is InputError {
    return value instanceof Error && value.name === 'InputError'
  }

  constructor(fault: Diagnostic | string) {
    super(typeof fault === 'string' ? fault : formatDiagnostic(fault))
    this.diagnostic = typeof fault === 'string' ? undefined : fault
  }
}

export function fail(code: string, file: string, at: Position, message: string): never {
  throw new InputError(errorAt(code, file, at, message))
}

/** The diagnostic of a caught `InputError`. Anything else is thrown again. */
export function diagnosticOf(error: unknown): Diagnostic {
  if (error instanceof InputError && error.diagnostic) return error.diagnostic
  throw error
}
