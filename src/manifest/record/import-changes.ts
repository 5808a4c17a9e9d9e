/** How a module's imports after the app's loaders and plugins differ from those that are written in it. */
import { readRequests, type Request } from '../../analysis/dependencies.js'
import { readModuleRecord, type ImportEntry, type ModuleRecord } from '../../analysis/module-record.js'
import type { Outline } from '../../analysis/outline.js'
import type { ParseResult } from '../../analysis/parse.js'
import { toLogicalPath } from '../../ids/logical-path.js'

/** An export of the module that a request leads to. `*` is its namespace. */
export type RequestedName = [request: string, name: string]

export interface ImportChanges {
  /** Each specifier as written, to the one that the bundler was given. */
  rewritten: [written: string, request: string][]
  /** The names that a plugin takes from another module than the written one, such as `get` from `lodash/get`. */
  redirected: [written: string, name: string, RequestedName][]
  /** The imports that a plugin added, by the variable that they bind. */
  injected: [variable: string, RequestedName][]
  /** The imports that a plugin added for their side effects. */
  prelude: string[]
  /** Whether imports that give no value were kept, if the module has any. */
  keepsImports?: boolean
}

const requestedBy = ({ request, imported = '*' }: ImportEntry): RequestedName => [request, imported]

/** The last part of a specifier, in the form that `DatePicker` and `./date-picker.js` share. */
const stemOf = (text: string): string =>
  toLogicalPath(text)
    .replace(/^.*\/|[-_]/g, '')
    .toLowerCase()

const theOnly = <T>(items: T[]): T | undefined => (items.length === 1 ? items[0] : undefined)

/** A compiler's own imports are from a runtime, or have names that start with `_`. Plugins bind the names that source uses. */
export const injectedImports = (
  { imports }: ModuleRecord,
  written: ImportEntry[] = [],
): ImportChanges['injected'] =>
  imports
    .filter(
      ({ local, request }) =>
        !/^_./.test(local) &&
        !request.endsWith('-runtime') &&
        !written.some((entry) => entry.local === local),
    )
    .map((entry) => [entry.local, requestedBy(entry)])

export function compareImports(
  source: string,
  parsed: ParseResult,
  { record, dependencies }: Outline,
  isUnused: (variable: string) => boolean,
): ImportChanges {
  const written = readModuleRecord(parsed.program)
  const requestsOf = (list: Request[]): Set<string> => new Set(list.map(({ request }) => request))
  const [before, after] = [requestsOf(readRequests(source, parsed, written)), requestsOf(dependencies)]
  const added = [...after].filter((request) => !before.has(request))
  const changes: ImportChanges = {
    rewritten: [],
    redirected: [],
    injected: injectedImports(record, written.imports),
    prelude: [],
  }

  /** Where a written name comes from now, found by its variable or by the name that it is exported as. */
  const sourcesOf = (specifier: string): [name: string, RequestedName | undefined][] => {
    const follow = <Entry extends ImportEntry | ModuleRecord['indirectExports'][number]>(
      entries: Entry[],
      isSame: (entry: Entry) => Entry | undefined,
    ): [string, RequestedName | undefined][] =>
      entries
        .filter(({ request }) => request === specifier)
        .map((entry) => {
          const name = entry.imported ?? '*'
          const now =
            isSame(entry) ??
            theOnly(
              record.imports.filter(
                (other) => added.includes(other.request) && stemOf(other.request) === stemOf(name),
              ),
            )
          return [name, now && [now.request, now.imported ?? '*']]
        })
    return [
      ...follow(written.imports, (entry) => record.imports.find(({ local }) => local === entry.local)),
      ...follow(written.indirectExports, (entry) =>
        record.indirectExports.find(({ exported }) => exported === entry.exported),
      ),
    ]
  }

  for (const specifier of before) {
    const found = sourcesOf(specifier).filter((pair): pair is [string, RequestedName] => !!pair[1])
    const requests = [...new Set(found.map(([, [request]]) => request))]
    if (requests.length > 1 || found.some(([name, [, now]]) => name !== now)) {
      for (const [name, now] of found)
        if (now[0] !== specifier) changes.redirected.push([specifier, name, now])
    } else if (!after.has(specifier)) {
      const request = requests[0] ?? theOnly(added.filter((other) => stemOf(other) === stemOf(specifier)))
      if (request) changes.rewritten.push([specifier, request])
      else if (written.requests.some((entry) => entry.request === specifier)) changes.keepsImports = false
    }
  }

  const binds = (module: ModuleRecord, request: string): boolean =>
    [...module.imports, ...module.indirectExports, ...module.starExports].some(
      (entry) => entry.request === request,
    )
  const bare = record.requests.map(({ request }) => request).filter((request) => !binds(record, request))
  changes.prelude = bare.filter(
    (request) => !before.has(request) && !changes.rewritten.some(([, now]) => now === request),
  )
  // Compilers keep `React` for the sake of JSX, whatever their settings.
  const isIdle = ({ request, local }: ImportEntry): boolean =>
    local !== 'React' && (bare.includes(request) || isUnused(local))
  if (written.imports.some(isIdle)) changes.keepsImports ??= true
  return changes
}
