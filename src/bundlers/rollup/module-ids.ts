/** Reads the bundler's module IDs, and makes those of our generated modules. */
import { isAbsolute, relative } from 'node:path'
import { digest } from '../../ids/hash.js'
import type { Locator } from '../../ids/locate.js'
import { remember } from '../../common/remember.js'

const PREFIX = '\0overrides/'
// oxlint-disable-next-line no-control-regex
export const GENERATED = /^\x00overrides\//
const DIRECT = `${PREFIX}module/`

/** Followed by the asset's own ID. */
export const ASSET_STAND_IN = '\0overrides-asset:'

export const RUNTIME = `${PREFIX}overrides-runtime.js`
export const ROWS = `${PREFIX}overrides-rows.js`
export const LINK = `${PREFIX}overrides-link.js`
export const ON_DEMAND = `${PREFIX}overrides-on-demand.js`

/**
 * The generated modules around one of the app's.
 * - `head` runs before an exposed module's imports, and `tail` after them.
 * - `exports` gives the names that it passes on from other modules.
 * - `provide` registers importable modules that have run by then.
 * - `start` and `end` are an entry's first and last import.
 * - `routes` tells the runtime of an entry's lazy chunks, where that lies outside the first load.
 */
export type Role = 'head' | 'tail' | 'exports' | 'provide' | 'start' | 'end' | 'routes'

const shortKeys = new Map<string, string>()

/** The same in any checkout, as it can show in the output. */
const shortKey = (id: string, context: string): string =>
  remember(shortKeys, `${context}\0${id}`, () =>
    digest(
      id.replace(
        /^(\0?)([^?]*)/,
        (_, mark: string, path: string) =>
          mark + (isAbsolute(path) ? relative(context, path).replaceAll('\\', '/') : path),
      ),
    ).slice(0, 12),
  )

/** By context and generated ID, as two apps in one process can have the same IDs. */
const owners = new Map<string, string>()

export function generatedId(role: Role, owner: string, context: string): string {
  const id = `${PREFIX}${shortKey(owner, context)}/overrides-${role}.js`
  owners.set(context + id, owner)
  return id
}

/** The app's module that a generated one was written for. Nothing for those that serve the whole build. */
export const ownerOf = (id: string, context: string): string | undefined => owners.get(context + id)

/** A specifier that leads to this very module, past any resolver. */
export const directSpecifier = (id: string): string => DIRECT + id

export const resolveGenerated = (specifier: string): string =>
  specifier.startsWith(DIRECT) ? specifier.slice(DIRECT.length) : specifier

// oxlint-disable-next-line no-control-regex
const COMMONJS_PROXY = /^\x00?(.*)\?commonjs-(?:proxy|wrapped|es-import|entry|external)$/s

/** The module that one of @rollup/plugin-commonjs's stands for. */
export const realId = (id: string): string => (id.includes('?') && COMMONJS_PROXY.exec(id)?.[1]) || id

/** The module that a stand-in is for. Nothing for any other ID. */
export const assetBehind = (id: string): string | undefined =>
  id.startsWith(ASSET_STAND_IN) ? id.slice(ASSET_STAND_IN.length) : undefined

/** Nothing for a module that no file stands behind. */
export function resourceOf(id: string): { file: string; query?: string } | undefined {
  const [, file, search] = /^([^?]*)\??(.*)$/s.exec(id.replace(ASSET_STAND_IN, ''))!
  if (!isAbsolute(file!)) return undefined
  // Vite's dev server marks versions of a file with these.
  const query = search!.split('&').filter((part) => part && !/^(?:[tv]=|import$)/.test(part))
  return { file: file!, query: query.length > 0 ? `?${query.join('&')}` : undefined }
}

/** A module's name in a message. It is the same on every machine, and with every package manager. */
export function describeModule(id: string, locator: Locator): string {
  const resource = resourceOf(id)
  return resource ? locator.locate(resource.file).file + (resource.query ?? '') : id.replace('\0', '')
}
