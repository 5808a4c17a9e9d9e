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
  return [
    ...compiled,
    ...thrown.map(({ message, place }): Listed => ({ ...place, message, severity: 'error', source: 'page' })),
  ]
}
