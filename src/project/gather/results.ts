/** The last steps before what was gathered goes to the linker. */
import { join } from 'node:path'
import { errorAt, START } from '../../compiler/diagnostics.js'
import type { Diagnostic, PreparedFile } from '../../compiler/types.js'
import type { Failure } from '../drivers/driver.js'
import { FROM_APP, type Entries } from './entries.js'

/** Each after what it imports, which is the order of their stylesheets. Files that nothing leads to are left out. */
export function inImportOrder(
  files: Map<string, PreparedFile>,
  roots: string[],
): Record<string, PreparedFile> {
  const ordered = new Map<string, PreparedFile>()
  const seen = new Set<string>()
  const visit = (name: string): void => {
    const file = files.get(name)
    if (!file || seen.has(name)) return
    seen.add(name)
    const specifiers = Object.keys(file.imports).sort((a, b) => file.code.indexOf(a) - file.code.indexOf(b))
    for (const specifier of specifiers) visit(file.imports[specifier]!.file ?? '')
    ordered.set(name, file)
  }
  roots.forEach(visit)
  return Object.fromEntries(ordered)
}

/** A failure at the file, or the import, that led to it. */
export function explain(
  { id = '', message, line, column = 1 }: Failure,
  entries: Entries | undefined,
  dir: string,
): Diagnostic {
  // This machine's paths are no help, and no tenant's business.
  const text = message.replaceAll(join(dir, '/'), '').trim()
  const entry = entries?.byId.get(id)
  if (!entry) return errorAt('project', '.', START, `The app's toolchain failed: ${text}`)
  const { origin, copy, name } = entry
  const at = line && name === origin.file ? { line, column } : origin
  const where = copy ? ` on ${name.slice(FROM_APP.length)}` : ''
  return errorAt('project', origin.file, at, `The app's toolchain failed${where}: ${text}`)
}

/** One import can lead to several modules with state, which have one remedy. */
export function withoutRepeats(diagnostics: Diagnostic[]): Diagnostic[] {
  const keyOf = ({ code, file, line, column, message }: Diagnostic): string =>
    JSON.stringify([file, line, column, code === 'stateful-module' ? message.split('\n').at(-1) : message])
  const sorted = diagnostics.toSorted((a, b) => (a.message < b.message ? 1 : -1))
  return [...new Map(sorted.map((diagnostic) => [keyOf(diagnostic), diagnostic])).values()]
}
