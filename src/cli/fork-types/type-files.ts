/** The files that give ejected TypeScript its types in the user's own editor. The compiler skips them all. */
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { parse } from '../../analysis/parse.js'
import { readSource } from '../../common/source-text.js'
import { createTsconfigFinder } from '../../common/tsconfig.js'
import type { EjectResult, Manifest } from '../../compiler.js'
import { isRelative } from '../../compiler/paths.js'
import { SCRIPT_EXTENSION } from '../../ids/logical-path.js'
import { isInside } from '../../common/is-inside.js'
import { findCheckout, isFile, relativePath } from './checkout.js'
import { folderTsconfig, HEADING, ORIGINAL_SUFFIX } from './folder-tsconfig.js'

export interface Ejection {
  directory: string
  manifest: Manifest
  results: EjectResult[]
  wrap: boolean | undefined
  /** Where to look for the app's checkout. */
  places: string[]
}

const ENDINGS = ['.ts', '.tsx', '.d.ts', '.js', '.jsx'].flatMap((extension) => [
  extension,
  `/index${extension}`,
])

const stemOf = (path: string): string => path.replace(/\.d\.ts$/, '').replace(SCRIPT_EXTENSION, '')

/** The text of a file at `path` that has the exports of `original`. */
function forwardTo(original: string, path: string): string {
  const { staticExports } = parse(readSource(original) ?? '', original).module
  const hasDefault = staticExports.some(({ entries }) =>
    entries.some(({ exportName }) => exportName.kind === 'Default' || exportName.name === 'default'),
  )
  const from = JSON.stringify(`${relativePath(dirname(path), stemOf(original))}.js`)
  return `export * from ${from}\n${hasDefault ? `export { default } from ${from}\n` : ''}`
}

/** A declaration beside the fork for each file of the app's that it imports by a relative path. */
function neighbours(fork: string, source: string, original: string, folder: string): [string, string][] {
  const { staticImports, staticExports } = parse(source, fork).module
  const specifiers = [...staticImports, ...staticExports.flatMap(({ entries }) => entries)].flatMap(
    ({ moduleRequest }) => moduleRequest?.value ?? [],
  )
  return specifiers.filter(isRelative).flatMap((specifier): [string, string][] => {
    const [here, there] = [fork, original].map((file) => stemOf(resolve(dirname(file), specifier))) as [
      string,
      string,
    ]
    const ending = ENDINGS.find((end) => isFile(there + end))
    const path = ending && `${stemOf(here + ending)}.d.ts`
    if (!path || !isInside(folder, path) || ENDINGS.some((end) => existsSync(here + end))) return []
    return [[path, forwardTo(there + ending, path)]]
  })
}

/** By absolute path. There are none where the app's sources cannot be found, and none takes a file's place. */
export function typeFiles({ directory, manifest, results, wrap, places }: Ejection): Map<string, string> {
  const folder = resolve(directory)
  const tsconfigPath = join(folder, 'tsconfig.json')
  const isUsersConfig = existsSync(tsconfigPath) && !readFileSync(tsconfigPath, 'utf8').startsWith(HEADING)
  const findTsconfig = createTsconfigFinder()
  const written = new Map<string, string>()

  for (const { module, file, files } of results) {
    const checkout =
      /\.(?:[cm]?tsx?|vue|svelte)$/.test(file) &&
      findCheckout(manifest.modules[module]!.file ?? file, places, folder)
    if (!checkout) continue
    const app = findTsconfig(checkout.original)
    const isScript = SCRIPT_EXTENSION.test(file)
    if (!written.has(tsconfigPath) && (app || isScript))
      written.set(tsconfigPath, folderTsconfig(folder, checkout.base, app, manifest))
    const path = join(folder, file)
    if (isScript && wrap) {
      const original = `${stemOf(path)}${ORIGINAL_SUFFIX}.ts`
      written.set(original, forwardTo(checkout.original, original))
    } else if (isScript && (isUsersConfig || !app)) {
      // Whatever checks this folder may not be using our config.
      for (const [place, text] of neighbours(path, files[file]!, checkout.original, folder))
        written.set(place, text)
    }
  }
  for (const { file } of results) written.delete(`${stemOf(join(folder, file))}.d.ts`)
  return new Map([...written].filter(([path]) => !existsSync(path)))
}
