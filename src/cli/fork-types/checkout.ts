import { existsSync, realpathSync, statSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'

export interface Checkout {
  /** The folder that the override folder mirrors: the app's root, or its node_modules for a package's files. */
  base: string
  /** The real path of the module's own file. */
  original: string
}

export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile()

/** A path as tsconfig.json and specifiers write it. */
export function relativePath(from: string, to: string): string {
  const path = relative(from, to).replaceAll(sep, '/')
  return /^\.\.(?:\/|$)/.test(path) ? path : path ? `./${path}` : '.'
}

/** Looks for a module's file from each of some folders upwards. */
export function findCheckout(file: string, starts: string[], overrides: string): Checkout | undefined {
  for (const start of starts) {
    for (let root = resolve(start), last = ''; root !== last; last = root, root = dirname(root)) {
      const base = [root, join(root, 'node_modules')].find(
        (place) => place !== overrides && isFile(join(place, file)),
      )
      if (base) return { base, original: realpathSync(join(base, file)) }
    }
  }
  return undefined
}
