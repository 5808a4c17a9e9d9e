import { dirname, resolve } from 'node:path'
import { isBinaryFile } from '../../compiler/read/binary-files.js'
import { SCRIPT_EXTENSION } from '../../ids/logical-path.js'
import { INCLUDES, readDirectives, stylesheetsAt } from './references.js'

/** The files that a script names for Next.js to make a stylesheet of. */
const localFonts = (source: string): string[] =>
  source.includes('next/font/local') ? (source.match(/[^'"`\n]+\.(?:woff2?|[ot]tf|eot)(?=['"`])/g) ?? []) : []

/**
 * The folder's files that a stylesheet includes or embeds. They are in use, and are no stylesheets of their own.
 * @param laid Each file's path in the folder, by its place in the checkout.
 */
export function includedFiles(
  sources: ReadonlyMap<string, string>,
  laid: ReadonlyMap<string, string>,
): Set<string> {
  const included = [...laid].flatMap(([place, file]) => {
    if (isBinaryFile(file)) return []
    if (SCRIPT_EXTENSION.test(file))
      return localFonts(sources.get(file)!).flatMap((path) => laid.get(resolve(dirname(place), path)) ?? [])
    return readDirectives(sources.get(file)!)
      .filter(({ name }) => (INCLUDES.test(name) && name !== '@reference') || name === 'url(')
      .flatMap(({ strings }) => strings)
      .flatMap((path) => stylesheetsAt(resolve(dirname(place), path.replace(/[?#].*/, ''))))
      .flatMap((other) => (other === place ? [] : (laid.get(other) ?? [])))
  })
  return new Set(included)
}
