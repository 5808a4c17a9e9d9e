/** The classes, variables and keys that an override names, and that a release has taken away. */
import { classesIn, variablesIn } from '../common/css-names.js'
import { remember } from '../common/remember.js'
import { isRecord } from '../compiler/read/parse-json.js'
import { readJsonFile } from '../compiler/read/json-file.js'
import { own, type AppModule, type Release } from '../compiler/release.js'
import { MERGE_KEY } from '../compiler/script-host/merge-patch.js'

const vocabularies = new WeakMap<Release, Set<string>>()

/** The names in a release's CSS, and the words of its exposed source, where a class with no rule may be. */
function vocabularyOf(release: Release): Set<string> {
  return remember(vocabularies, release, () => {
    const { styles, utilities, cascade = [] } = release.manifest
    const rules = cascade.flatMap((sheet) => Object.entries(sheet.rules ?? {}))
    const quoted = release.exposed.flatMap(
      ({ source }) => source?.match(/"[^"\n]*"|'[^'\n]*'|`[^`]*`|<style[^]*?<\/style>/g) ?? [],
    )
    return new Set([
      ...(styles?.classes ?? []),
      ...(styles?.variables ?? []),
      ...(utilities?.classes ?? []),
      ...(utilities?.definitions ?? []),
      ...rules.flatMap(([selector, properties]) => [...classesIn(`${selector}{`), ...properties]),
      ...quoted.flatMap((text) => [...text.split(/[\s"'`]+/), ...(text.match(/[\w-]+/g) ?? [])]),
    ])
  })
}

/** The classes of one of the app's CSS modules. An early manifest has only the source of its importers to tell. */
function classesOfModule(release: Release, { path, file = path }: AppModule): Set<string> {
  const recorded = own(release.manifest.styles?.modules, file)
  const importers = release.exposed.filter(({ needs }) => own(needs, path))
  return new Set(recorded ?? importers.flatMap(({ source }) => source?.match(/[\w-]+/g) ?? []))
}

const listed = (names: string[]): string =>
  names.slice(0, 12).join(', ') + (names.length > 12 ? ` and ${names.length - 12} more` : '')

interface Stylesheet {
  text: string
  /** The app's CSS module that it adds to, in each release. */
  modules?: [old: AppModule, now: AppModule]
}

export function findLostStyleNames(
  { text, modules }: Stylesheet,
  before: Release,
  after: Release,
): string | undefined {
  const vocabulary = [before, after].map(vocabularyOf)
  const local = modules && [classesOfModule(before, modules[0]), classesOfModule(after, modules[1])]
  const isLostFrom = ([old, now]: Set<string>[], name: string): boolean => old!.has(name) && !now!.has(name)
  const lost = [
    ...classesIn(text)
      .filter((name) => isLostFrom(local && !text.includes(`:global(.${name}`) ? local : vocabulary, name))
      .map((name) => `.${name}`),
    ...variablesIn(text).filter((name) => isLostFrom(vocabulary, name)),
  ]
  if (!lost.length) return undefined
  return (
    `It names what release ${before.manifest.release} had and this one has not: ${listed(lost)}.\n` +
    'Use the names that took their place, or delete those rules.'
  )
}

function valueOf(file: string, text: string | undefined): unknown {
  try {
    return text === undefined ? undefined : readJsonFile(text, file).value
  } catch {
    // The compiler reports a file that is no JSON.
    return undefined
  }
}

/** Such a file holds only the keys that it changes, and the page merges it into the original. */
export function isJsonPatch(file: string, text: string): boolean {
  const value = file.endsWith('.json') && text.includes(MERGE_KEY) && valueOf(file, text)
  return isRecord(value) && value[MERGE_KEY] === true
}

function lostKeys(patch: unknown, old: unknown, now: unknown): string[] {
  if (!isRecord(patch) || !isRecord(old)) return []
  return Object.keys(patch).flatMap((key) => {
    if (!Object.hasOwn(old, key) || patch[key] === null) return []
    if (!isRecord(now) || !Object.hasOwn(now, key) || isRecord(old[key]) !== isRecord(now[key])) return key
    return lostKeys(patch[key], old[key], now[key]).map((inner) => `${key}.${inner}`)
  })
}

export function findLostKeys(file: string, patch: string, old: string, now: string): string | undefined {
  const lost = lostKeys(valueOf(file, patch), valueOf(file, old), valueOf(file, now))
  if (!lost.length) return undefined
  return `It sets keys that the original no longer has: ${listed(lost)}.\nUse the keys that took their place, or delete them.`
}
