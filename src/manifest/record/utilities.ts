/** What an app's utility CSS holds, so that a compiler can tell which classes of a fork are new. */
import { dirname, resolve } from 'node:path'
import type * as Tokenizer from '@csstools/css-tokenizer'
import type { Readings } from '../../analysis/readings.js'
import { onFirstUse } from '../../common/on-first-use.js'
import { readSource } from '../../common/source-text.js'
import type { Locator } from '../../ids/locate.js'
import type { UtilityRecord } from '../format.js'

const tokenizer = onFirstUse<typeof Tokenizer>('@csstools/css-tokenizer')

interface Word {
  type: string
  value: string
}

const wordsOf = (css: string): Word[] =>
  tokenizer()
    .tokenize({ css })
    .map(([type, text, , , data]) => ({
      type,
      value: String((data as { value?: unknown } | undefined)?.value ?? text),
    }))

/** The class that starts at a word, or the attribute as UnoCSS spells one: `[p~="x-4"]`. */
function utilityAt(words: Word[], at: number): string | undefined {
  const [first, name] = [words[at]!, words[at + 1]]
  if (name?.type !== 'ident-token') return undefined
  if (first.type === 'delim-token' && first.value === '.') return name.value
  if (first.type !== '[-token') return undefined
  const [a, b, c] = words.slice(at + 2, at + 5).map(({ value }) => value)
  if (a === '~' && b === '=') return `[${name.value}~="${c}"]`
  return a === '=' && b === '' ? `[${name.value}=""]` : undefined
}

const utilitiesAmong = (words: Word[]): string[] => words.flatMap((_, at) => utilityAt(words, at) ?? [])

/** The utilities that a selector, or a whole stylesheet, names. */
export const utilitiesIn = (css: string): string[] => utilitiesAmong(wordsOf(css))

function definitionsAmong(all: Word[]): string[] {
  const words = all.filter(({ type }) => type !== 'whitespace-token')
  return words.flatMap(({ type, value }, at) => {
    if (type === 'at-keyword-token') return /^(?:property|keyframes)$/.test(value) ? words[at + 1]!.value : []
    return type === 'ident-token' && value.startsWith('--') && words[at + 1]?.type === 'colon-token'
      ? value
      : []
  })
}

function readEmitted(css: string): Pick<UtilityRecord, 'classes' | 'definitions'> {
  const words = wordsOf(css)
  return { classes: utilitiesAmong(words), definitions: definitionsAmong(words) }
}

/** The version of Tailwind that fills a stylesheet, itself or through a file that it imports. */
function generatorOf(file: string, seen = new Set<string>()): UtilityRecord['generator'] | undefined {
  const text = seen.has(file) ? undefined : readSource(file)
  seen.add(file)
  if (!text?.includes('@import') && !text?.includes('@tailwind')) return undefined
  const words = wordsOf(text).filter(({ type }) => type !== 'whitespace-token')
  for (const [at, { type, value }] of words.entries()) {
    const argument = words[at + 1]?.value ?? ''
    if (type !== 'at-keyword-token') continue
    if (value === 'tailwind' && argument === 'utilities')
      return /@theme|@source|source\(/.test(text) ? 'tailwind-4' : 'tailwind-3'
    if (value !== 'import') continue
    if (/^tailwindcss(?:\/utilities\.css)?$/.test(argument)) return 'tailwind-4'
    if (argument === 'tailwindcss/utilities') return text.includes('layer(') ? 'tailwind-4' : 'tailwind-3'
    const imported = argument.startsWith('.') && generatorOf(resolve(dirname(file), argument), seen)
    if (imported) return imported
  }
  return undefined
}

/**
 * Nothing for an app with no generator.
 * @param files Those of all the build's modules.
 * @param emitted The CSS that the build made, which is read only for an app with one.
 */
export function recordUtilities(
  files: string[],
  emitted: () => string[],
  locator: Locator,
  readings: Readings,
): UtilityRecord | undefined {
  const sheets = [
    ...new Set(
      files.filter(
        (file) => /\.(?:p?css|postcss|s[ac]ss|less)$/.test(file) && !file.includes('node_modules'),
      ),
    ),
  ]
    .map((file) => ({ file, generator: generatorOf(file) }))
    .filter(({ generator }) => generator)
  const generator =
    sheets[0]?.generator ?? (files.some((file) => /__uno\w*\.css$/.test(file)) ? 'unocss' : undefined)
  if (!generator) return undefined
  const css = emitted().map((text, index) => readings.of(`utilities ${index}`, text, readEmitted))
  const sorted = (names: string[]): string[] => [...new Set(names)].sort()
  return {
    generator,
    sheets: sorted(sheets.map(({ file }) => locator.locate(file).file)),
    classes: sorted(css.flatMap(({ classes }) => classes)),
    definitions: sorted(css.flatMap(({ definitions }) => definitions)),
  }
}
