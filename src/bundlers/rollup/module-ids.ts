/** Reads the bundler's module IDs, and makes those of our generated modules. */
import { isAbsolute, relative } from 'node:path'
import { digest } from '../../ids/hash.js'
import { remember } from '../../common/remember.js'

const PREFIX = '\0overrides/'
// oxlint-disable-next-line no-control-regex
export const GENERATED = /^\x00overrides\//
const DIRECT = `${PREFIX}module/`

export const RUNTIME = `${PREFIX}overrides-runtime.js`
export const LINK = `${PREFIX}overrides-link.js`
export const ON_DEMAND = `${PREFIX}overrides-on-demand.js`

/**
 * The generated modules around one of the app's.
 * - `head` runs before an exposed module's imports, and `tail` after them.
 * - `exports` gives the names that it passes on from other modules.
 * - `provide` registers importable modules that have run by then.
 * - `start` and `end` are an entry's first and last import.
 */
export type Role = 'head' | 'tail' | 'exports' | 'provide' | 'start' | 'end'

const shortKeys = new Map<string, string>()

/** The same in any checkout, as it can show in the output. */
export const shortKey = (id: string, context: string): string =>
  remember(shortKeys, `${context}\0${id}`, () =>
    digest(
      id.replace(
        /^(\0?)([^?]*)/,
        (_, mark: string, path: string) =>
          mark + (isAbsolute(path) ? relative(context, path).replaceAll('\\', '/') : path),
      ),
    ).slice(0, 12),
  )

export const generatedId = (role: Role, id: string, context: string): string =>
  `${PREFIX}${shortKey(id, context)}/overrides-${role}.js`

/** A specifier that leads to this very module, past any resolver. */
export const directSpecifier = (id: string): string => DIRECT + id

export const resolveGenerated = (specifier: string): string =>
  specifier.startsWith(DIRECT) ? specifier.slice(DIRECT.length) : specifier

// oxlint-disable-next-line no-control-regex
const COMMONJS_PROXY = /^\x00?(.*)\?commonjs-(?:proxy|wrapped|es-import|entry|external)$/s

/** The module that one of @rollup/plugin-commonjs's stands for. */
export const realId = (id: string): string => (id.includes('?') && COMMONJS_PROXY.exec(id)?.[1]) || id

/** Nothing for a module that no file stands behind. */
export function resourceOf(id: string): { file: string; query?: string } | undefined {
  const [, file, search] = /^([^?]*)\??(.*)$/s.exec(id)!
  if (!isAbsolute(file!)) return undefined
  // Vite's dev server marks versions of a file with these.
  const query = search!.split('&').filter((part) => part && !/^(?:[tv]=|import$)/.test(part))
  return { file: file!, query: query.length > 0 ? `?${query.join('&')}` : undefined }
}
