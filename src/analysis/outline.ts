/** What an exposed module takes and gives, whatever its format, read from its JavaScript after the app's own transforms. */
import { commonjsExports } from './commonjs-exports.js'
import { readDependencies, type Dependency } from './dependencies.js'
import { emptyRecord, ownExportNames, readModuleRecord, type ModuleRecord } from './module-record.js'
import { parse, type ParseResult } from './parse.js'
import { findSharedState, type SharedState } from './shared-state.js'

/** Plain data, which bundlers cache with the module. */
export interface Outline {
  type: 'esm' | 'commonjs' | 'json'
  /** Sorted. */
  exports: string[]
  /** It has exports beyond these: from `export *`, or because CommonJS hides them. */
  open: boolean
  dependencies: Dependency[]
  /** Empty unless it is an ES module. */
  record: ModuleRecord
  sharedState?: SharedState
  /** With the `framework` option: the exports that may be components. */
  components?: string[]
  /** The requests that it takes a base class from. */
  extended?: string[]
  /** For a single-file component: hashes of its script and its template. */
  signature?: string[]
  /** Its script reads nothing that it imports from the app. */
  onlyTemplateImports?: boolean
}

export const JSON_OUTLINE: Outline = {
  type: 'json',
  exports: [],
  open: true,
  dependencies: [],
  record: emptyRecord(),
}

export function readOutline(code: string, parsed: ParseResult = parse(code)): Outline {
  const record = readModuleRecord(parsed.program)
  const dependencies = readDependencies(code, parsed, record)
  const isEsm = parsed.module.hasModuleSyntax
  const { names, open } = isEsm
    ? { names: ownExportNames(record), open: record.starExports.length > 0 }
    : commonjsExports(parsed.program)
  const sharedState = findSharedState(parsed.program, record)
  return { type: isEsm ? 'esm' : 'commonjs', exports: names.sort(), open, dependencies, record, sharedState }
}
