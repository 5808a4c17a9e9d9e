/** Tailwind and UnoCSS make CSS only for the classes that the app uses, so a fork's new ones need rules of their own. */
import { existsSync, readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Checkout } from '../checkout/checkout.js'
import type { Tools } from '../drivers/driver.js'
import type { Modules } from '../gather/modules.js'
import type { FileOverlay } from '../process/file-overlay.js'
import { newRules } from './new-rules.js'
import { readDirectives } from './references.js'

const quote = (path: string): string => JSON.stringify(path.replaceAll('\\', '/'))

/** `[p~="x-4"]` is written as `p="x-4"`. */
const wordsOf = (utility: string): string[] =>
  /^\[([^~=]+)~?="(.*)"\]$/.exec(utility)?.slice(1).filter(Boolean) ?? [utility]

function mentions(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1))
    if (!/[\w-]/.test((text[at - 1] ?? '') + (text[at + word.length] ?? ''))) return true
  return false
}

export class Utilities {
  readonly #checkout: Checkout
  /** The stylesheets that Tailwind fills. */
  readonly #sheets: string[]
  /** Those of Tailwind 4, which reads the disk from native code and is configured in CSS. */
  readonly #nativeSheets: string[]
  readonly #candidates: string
  #clock = 0

  constructor(checkout: Checkout, scratch: string, overlay: FileOverlay) {
    const { sheets = [] } = checkout.release.manifest.utilities ?? {}
    this.#checkout = checkout
    this.#candidates = join(scratch, 'candidates.html')
    this.#sheets = overlay.bypass(() =>
      sheets.map((name) => checkout.fileNamed(name)).filter((file) => existsSync(file)),
    )
    const isVersion3 = checkout.release.manifest.utilities?.generator === 'tailwind-3'
    this.#nativeSheets = isVersion3 ? [] : this.#sheets
  }

  /** Adds to the files that are about to be laid what Tailwind 4 needs to see them. */
  adapt(files: Map<string, Buffer>, overlay: FileOverlay): void {
    const [root] = this.#nativeSheets
    if (!root) return
    for (const [place, bytes] of files) {
      if (!place.endsWith('.css') || this.#sheets.includes(place)) continue
      const directives = readDirectives(String(bytes))
      const needsTheme = directives.some(({ name }) =>
        /^(?:@apply|@variant|(?:--)?(?:theme|spacing)\()$/.test(name),
      )
      const hasTheme = directives.some(
        ({ name, strings }) => name === '@reference' || strings[0]?.startsWith('tailwindcss'),
      )
      if (needsTheme && !hasTheme) files.set(place, Buffer.from(`@reference ${quote(root)};${bytes}`))
    }
    for (const sheet of this.#nativeSheets) {
      const text = files.get(sheet) ?? overlay.bypass(() => readFileSync(sheet))
      files.set(sheet, Buffer.from(`${text}\n@source ${quote(this.#candidates)};\n`))
    }
    if (!existsSync(this.#candidates)) writeFileSync(this.#candidates, '')
  }

  /** The CSS that `text` needs beyond the release's. Nothing if a stylesheet failed. */
  async generate(
    text: string,
    modules: Modules,
    tools: Tools,
    importer: string,
  ): Promise<string | undefined> {
    const { utilities } = this.#checkout.release.manifest
    if (!utilities) return ''
    writeFileSync(this.#candidates, text)
    this.#clock = Math.max(this.#clock + 1, Date.now())
    utimesSync(this.#candidates, new Date(this.#clock), new Date(this.#clock))

    const outputs = await Promise.all(
      this.#sheets.map((sheet) => tools.load(modules.atFile(sheet, importer))),
    )
    if (outputs.includes(undefined)) return undefined
    const sheets = outputs.flatMap((output) => (output?.kind === 'style' ? output.code : []))
    if (tools.generateUtilities) sheets.push(await tools.generateUtilities(text, utilities.classes))
    if (!sheets.length) return undefined
    const known = new Set([...utilities.classes, ...utilities.definitions])
    const isUsed = (utility: string): boolean => wordsOf(utility).every((word) => mentions(text, word))
    return sheets.map((css) => newRules(css, known, isUsed)).join('')
  }
}
