/** Which files a bundle holds, so that `--project` can tell what a script may safely bring a copy of. */
import { existsSync } from 'node:fs'
import { sep } from 'node:path'
import type { Readings } from '../../analysis/readings.js'
import { remember } from '../../common/remember.js'
import { sortedRecord } from '../../common/sorted-record.js'
import { readSource } from '../../common/source-text.js'
import { digest } from '../../ids/hash.js'
import { createLocator } from '../../ids/locate.js'
import type { ResolvedOptions } from '../../options/options.js'
import type { BundledFile, Manifest } from '../format.js'
import { recordCascade, type PlacedSheet } from './cascade.js'
import { recordStyleNames } from './style-names.js'
import { recordUtilities } from './utilities.js'

export interface BundleContents {
  /** The app's own modules, and those of packages that have code in the output: its absolute file, and the exports that were kept, if the bundler tells. */
  modules: [file: string, exports: string[] | undefined][]
  /** The files of stylesheets, which often leave no code. */
  styles: string[]
  /** The stylesheets that modules import, in that order. */
  cascade: PlacedSheet[]
  /** The CSS that the build made. */
  css(): string[]
}

/** None of this is a part of the release, as no script depends on it. */
export function recordBundle(
  { modules, styles, cascade, css }: BundleContents,
  { context, sources }: ResolvedOptions,
  readings: Readings,
): Pick<Manifest, 'bundled' | 'utilities' | 'cascade' | 'styles'> {
  const locator = createLocator(context)
  const files = new Map<string, BundledFile>()
  const places = new Map<string, Set<string>>()
  const packages = new Map<string, string[]>()
  for (const [file, kept] of modules) {
    const installed = file.includes(`${sep}node_modules${sep}`)
    const text = sources && !installed ? readSource(file) : undefined
    // Some virtual modules have IDs like paths.
    if (!installed && text === undefined && !existsSync(file)) continue
    const { file: name, owner } = locator.locate(file)
    // A file can be several modules.
    const before = files.has(name) ? files.get(name)!.exports : []
    // A bundler drops the app's writes to a variable that nothing reads, and a fork may be the first to read it.
    const exports = installed && before && kept ? [...new Set([...before, ...kept])].sort() : undefined
    const { size } = remember(places, name, () => new Set()).add(file)
    const copies = size > 1 ? size : undefined
    files.set(name, { exports, installed: installed || undefined, copies, hash: text && digest(text) })
    if (owner)
      packages.set(owner.name, [...new Set([...(packages.get(owner.name) ?? []), owner.version])].sort())
  }
  const utilities = recordUtilities(styles, css, locator, readings)
  return {
    bundled: { files: sortedRecord(files), packages: sortedRecord(packages) },
    utilities,
    styles: recordStyleNames(styles, utilities ? [] : css(), locator),
    cascade: recordCascade(cascade, locator),
  }
}
