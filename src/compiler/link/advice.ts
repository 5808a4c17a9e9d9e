/** How to name a module in a remedy, so that the remedy works when it is pasted. */
import { toLogicalPath } from '../../ids/logical-path.js'
import { directoryOf, isRelative, relative, toAppPath } from '../paths.js'
import type { Unit } from '../read/unit.js'
import type { AppModule, Release } from '../release.js'

/** The shortest package name or alias that the app imports a module by. */
const bareSpecifierOf = ({ path }: AppModule, { manifest }: Release): string | undefined =>
  Object.keys(manifest.specifiers)
    .filter((specifier) => manifest.specifiers[specifier] === path)
    .sort((a, b) => a.length - b.length)[0]

/** What a file of the folder writes to import a module. */
export const specifierFor = (module: AppModule, from: Unit, release: Release): string =>
  bareSpecifierOf(module, release) ?? relative(directoryOf(toAppPath(from.file)), module.path)

const packageOf = (path: string): string => /^(?:@[^/]+\/)?[^/@]*/.exec(path)![0]

/** A bare name would be taken for a package. */
export const asSharedPath = (path: string): string => (path.includes('/') ? path : `./${path}`)

/**
 * What to put in `shared`. A package is named by the specifier, as its `exports` may hide the file that this leads
 * to. The app's own file is named by its path, as the option knows no aliases.
 */
export function sharedEntryFor(specifier: string, module: AppModule, release: Release): string {
  // An import that the toolchain added is known here by its logical path.
  const written = (specifier === module.path && bareSpecifierOf(module, release)) || specifier
  const isPackage = !isRelative(written) && packageOf(written) === packageOf(module.path)
  return isPackage ? written : asSharedPath(toLogicalPath(module.file ?? module.path))
}

export const USE_UPGRADE = "Run `upgrade`, which merges the release's changes into the fork"

/** Whether the release's original is known not to name a specifier. */
export const isDroppedByRelease = (specifier: string, { original }: Unit): boolean =>
  original?.source !== undefined &&
  !['"', "'"].some((mark) => original.source!.includes(mark + specifier + mark))
