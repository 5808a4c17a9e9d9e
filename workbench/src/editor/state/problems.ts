import type { Workspace } from './workspace.js'

export interface Listed {
  severity: 'error' | 'warning'
  source: 'compiler' | 'page' | 'types'
  message: string
  file?: string
  line?: number
  column?: number
}

/** What the compiler found and what the page threw. Type errors come from Monaco. */
export function problemsOf({ diagnostics, preview, copy }: Workspace): Listed[] {
  const compiled = diagnostics.value.map((diagnostic): Listed => ({ ...diagnostic, source: 'compiler' }))
  // A line of some other version of the file would point at the wrong code.
  const thrown = preview.thrown.value.filter(
    ({ place }) => !place || copy.files.value[place.file] === place.text,
  )
  // The runtime raises an uncaught error again, with the module's name before its message.
  const distinct = thrown.filter(
    ({ message }) => !thrown.some((other) => message.endsWith(`: ${other.message}`)),
  )
  return [
    ...compiled,
    ...distinct.map(({ message, place }): Listed => ({
      ...place,
      message,
      severity: 'error',
      source: 'page',
    })),
  ]
}
