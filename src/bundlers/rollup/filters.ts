/** Hook filters: RegExps on module IDs, which Rolldown tests without calling JavaScript. */
import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { escapeRegExp } from '../../ids/locate.js'
import type { Matcher } from '../../options/patterns.js'

/** The patterns are on files, and an ID may go on with a query. */
export const exposedFilters = ({ include }: Matcher): RegExp[] =>
  include.map(
    ({ regexp }) =>
      new RegExp(
        regexp.source.replace(/\[(?:\\.|[^\]])*\]|\\.|\$/g, (token) =>
          token === '$' ? String.raw`(?:\?|$)` : token,
        ),
        regexp.flags,
      ),
  )

export const listInputs = (input: string | string[] | Record<string, string> | undefined): string[] =>
  typeof input === 'string' ? [input] : Object.values(input ?? {})

const pathPattern = (path: string): string =>
  path
    .split(/[\\/]/)
    .map(escapeRegExp)
    .join(String.raw`[\\/]`)

/** What an input may resolve to: a file, with or without its extension, or a plugin's own module. */
export function entryFilter(input: string, folder: string): RegExp {
  const paths = [resolve(folder, input), resolve(input)].flatMap((path) => {
    try {
      return [path, realpathSync(path)]
    } catch {
      return [path]
    }
  })
  const files = [...new Set(paths)].map(pathPattern).join('|')
  return new RegExp(
    String.raw`^\x00?(?:(?:${files})(?:(?:[\\/]index)?\.[cm]?[jt]sx?)?(?:\?commonjs-entry)?|(?:virtual:)?${escapeRegExp(input)})$`,
  )
}

/** The first Rollup with hook filters. */
export const FILTERS_FROM = '4.40.0'

interface FilteredHook {
  filter?: { id: RegExp | RegExp[] }
  handler(this: unknown, ...parameters: unknown[]): unknown
}

/** Where the ID is among each hook's parameters. */
const ID_POSITIONS = { resolveId: 0, load: 0, transform: 1 }

/** The same plugin with its filters inside its handlers. Vite before 6.3, and the Rollup that it may hold, ignore filters. */
export function applyingOwnFilters<Plugin extends object>(plugin: Plugin): Plugin {
  const hooks = Object.entries(ID_POSITIONS).flatMap(([name, position]) => {
    const { filter, ...hook } = (Reflect.get(plugin, name) ?? {}) as FilteredHook
    if (!filter) return []
    const patterns = [filter.id].flat()
    const handler: FilteredHook['handler'] = function (...parameters) {
      const id = (parameters[position] as string).replaceAll('\\', '/')
      return patterns.some((pattern) => pattern.test(id)) ? hook.handler.apply(this, parameters) : null
    }
    return [[name, { ...hook, handler }]]
  })
  return { ...plugin, ...Object.fromEntries(hooks) }
}
