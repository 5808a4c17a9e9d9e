import type { ParseResult } from '../../../analysis/syntax.js'

export interface Forward {
  name: string
  request: string
  /** Absent for the whole namespace. */
  imported?: string
}

/** An ES module's export statements. */
export interface ExportTable {
  /** Each name that it declares itself, with its variable unless that is an anonymous default. Sorted. */
  locals: [name: string, variable?: string][]
  forwards: Forward[]
  /** The requests of `export *`. */
  stars: string[]
}

/** This reads the parser's module record, and leaves the syntax tree where it is. */
export function readExportTable({ module }: ParseResult): ExportTable {
  const imports = new Map<string, Omit<Forward, 'name'>>()
  /** By where the imported name is written. */
  const defaults = new Set<number | null>()
  for (const { moduleRequest, entries } of module.staticImports) {
    for (const { importName, localName } of entries) {
      if (importName.kind === 'Default') defaults.add(localName.start)
      const imported = importName.kind === 'Default' ? 'default' : (importName.name ?? undefined)
      imports.set(localName.value, { request: moduleRequest.value, imported })
    }
  }

  const table: ExportTable = { locals: [], forwards: [], stars: [] }
  for (const { entries } of module.staticExports) {
    for (const { moduleRequest, importName, exportName, localName, isType } of entries) {
      if (isType) continue
      const name = exportName.name ?? 'default'
      // `export default a` copies a value, where `export { a as default }` passes on a variable.
      const isCopy = exportName.kind === 'Default'
      const variable = isCopy ? undefined : (localName.name ?? undefined)
      if (exportName.kind === 'None') table.stars.push(moduleRequest!.value)
      else if (moduleRequest && !isCopy) {
        // For `import a from 'x'; export { a }`, the parser gives `a` as the imported name.
        const imported = defaults.has(importName.start) ? 'default' : (importName.name ?? undefined)
        table.forwards.push({ name, request: moduleRequest.value, imported })
      } else if (variable && imports.has(variable)) table.forwards.push({ name, ...imports.get(variable)! })
      else table.locals.push(variable ? [name, variable] : [name])
    }
  }
  table.locals.sort(([a], [b]) => (a < b ? -1 : 1))
  return table
}
