/** The order of an app's stylesheets, so that a compiler can tell which rules a fork of one would newly beat. */
import { basename, isAbsolute } from 'node:path'
import { outlineRules } from '../../analysis/style-rules.js'
import { readSource } from '../../common/source-text.js'
import type { Locator } from '../../ids/locate.js'
import type { Stylesheet } from '../format.js'

export interface PlacedSheet {
  file: string
  isLazy: boolean
}

/** Characters of CSS. The sheets beyond it are only named, which bounds the manifest's size and the build's time. */
const BUDGET = 100_000

const isPlain = ({ file }: PlacedSheet): boolean => !/\.module\.\w+$|\.(?:vue|svelte)$/.test(file)

/** @param placed In the order in which the app imports them. */
export function recordCascade(placed: PlacedSheet[], locator: Locator): Stylesheet[] | undefined {
  const byFile = new Map<string, PlacedSheet>()
  for (const isLazy of [false, true])
    for (const sheet of placed)
      if (sheet.isLazy === isLazy && !byFile.has(sheet.file)) byFile.set(sheet.file, sheet)
  const sheets = [...byFile.values()]
  // A fork of a CSS module takes its original's place, so only what can follow a plain sheet matters.
  const first = sheets.find(isPlain)
  if (!first) return undefined
  const relevant = sheets.filter((sheet, at) => sheet.isLazy || at >= sheets.indexOf(first))
  let budget = BUDGET

  return relevant.map((sheet) => {
    const { file, isLazy } = sheet
    const isRead = budget > 0 && (sheet !== first || isLazy) && file.endsWith('.css')
    const text = isRead && !file.includes('node_modules') ? readSource(file) : undefined
    budget -= text?.length ?? 0
    return {
      file: isAbsolute(file) ? locator.locate(file).file : basename(file),
      lazy: isLazy || undefined,
      rules: text === undefined || budget < 0 ? undefined : outlineRules(text),
    }
  })
}
