/** From one build to its IDs, manifest and runtime table. */
import type { Row } from '../runtime/core/table.js'
import { assignIds } from '../ids/assign-ids.js'
import { assignPaths, type Candidate } from '../ids/assign-paths.js'
import type { Build } from './build.js'
import { createLocator } from '../ids/locate.js'
import type { Manifest } from './format.js'
import { createManifest, type Named } from './write.js'
import type { ResolvedOptions } from '../options/options.js'
import type { Selection } from '../options/selection.js'
import { describeImportable } from './importable.js'
import { addComponents, copiesStandIn, type ComponentLayer } from './components.js'
import { createRows, splitLive } from './table.js'
import { findUnlisted, type Unlisted } from './unlisted.js'
import { copyWarnings, idleOptions, unmatchedPatterns } from './warnings.js'
import { wideImportWarnings } from './wide-imports.js'

/** What the runtime must be able to do. */
export interface RuntimeFeatures {
  tla: boolean
  commonjs: boolean
  /** The bundle holds the layers too, and the rows that they need. */
  live: boolean
  /** The layer that the `framework` option adds. */
  components?: ComponentLayer
}

export interface Release {
  /** By module key. */
  names: Map<string, Named>
  rows: Map<string, Row>
  features: RuntimeFeatures
  manifest: Manifest
  warnings: string[]
  /** With `lazyTable`, once `noteLazyModules` has found any. */
  unlisted?: Unlisted
}

export function createRelease(build: Build, options: ResolvedOptions, selection: Selection): Release {
  const locator = createLocator(options.context)
  const importable = describeImportable(build)

  const keys = [...build.modules.keys()]
  const candidates = keys.map((key): Candidate => {
    const module = build.modules.get(key)!
    return importable.has(key)
      ? { ...module, role: build.exposed.has(key) ? 'exposed' : 'importable' }
      : module
  })
  const namings = assignPaths(candidates, locator, options.mapping)
  const paths = namings.map(({ path }) => path)
  const ids = assignIds(paths, new Set(paths.filter((_, index) => candidates[index]!.role)), options)
  const names = new Map(
    namings.map(({ path, file }, index) => [keys[index]!, { path, file, id: ids.get(path)! }]),
  )

  const copies = build.importers
    .copies((key) => build.entries.has(key))
    .filter(({ exposed }) => build.exposed.has(exposed) && !build.exposed.get(exposed)!.asset)
    .filter((copy) => !copiesStandIn(copy, build))
  const rows = createRows(build, names, importable, selection.keep)
  const layer = addComponents(rows, build, (key) => names.get(key)!.id, options.framework)
  const manifest = createManifest(build, names, importable, copies, options, locator)
  const isLive = options.live !== 'preview'
  if (!isLive) {
    const describe = (key: string) => manifest.modules[names.get(key)!.path]!
    for (const key of build.exposed.keys()) describe(key).live = splitLive(rows.get(key)!).live
    if (layer) describe(layer.library).library = true
  }
  return {
    names,
    rows,
    features: {
      live: isLive,
      components: layer,
      tla: [...rows.values()].some(({ async }) => async),
      commonjs: [...rows.values()].some(({ exposed, esm, open }) => exposed && (!esm || open)),
    },
    manifest,
    warnings: [
      ...idleOptions(options, selection.expose),
      ...unmatchedPatterns(build, selection.expose, options),
      ...wideImportWarnings(build, importable, locator),
      // A visitor's overrides never come late, and a preview reloads for a copy.
      ...(isLive ? copyWarnings(copies, names, options, locator) : []),
    ],
  }
}

/** An adapter calls this once it knows. It is no part of the release, which is the same on every bundler. */
export function noteLazyModules(release: Release, build: Build, isLazy: (key: string) => boolean): void {
  const { rows, names, manifest } = release
  const paths = [...rows.keys()].filter(isLazy).map((key) => names.get(key)!.path)
  if (paths.length > 0) manifest.lazy = paths.sort()
  if (!Object.values(manifest.modules).some(({ importsHash }) => importsHash)) return
  const unlisted = findUnlisted(
    build,
    rows,
    (key) => key !== release.features.components?.library && isLazy(key),
  )
  if (unlisted.size > 0) release.unlisted = unlisted
}
