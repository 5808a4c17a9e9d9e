import type { ParseResult } from './syntax.js'

export interface Reexport {
  request: string
  /** Absent for `export *` and `export * as`. */
  imported?: string
  /** Absent for `export *`. */
  exported?: string
}

export function reexportsOf(parsed: ParseResult): Reexport[] {
  // The parser lists `import { a } from 'x'; export { a }` as a re-export too.
  return parsed.module.staticExports
    .flatMap(({ entries }) => entries)
    .flatMap(({ moduleRequest, importName, exportName, isType }): Reexport[] =>
      moduleRequest && !isType
        ? [
            {
              request: moduleRequest.value,
              imported: importName.name ?? undefined,
              exported: exportName.name ?? undefined,
            },
          ]
        : [],
    )
}
