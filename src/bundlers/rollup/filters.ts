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
