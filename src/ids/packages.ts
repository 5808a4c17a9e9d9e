import { existsSync, readFileSync } from 'node:fs'
import nodePath, { type PlatformPath } from 'node:path'
import { OverridesError } from '../common/errors.js'
import { decodeSource } from '../common/source-text.js'

export interface Package {
  root: string
  name: string
  version: string
  /** Everything that it depends on directly. */
  dependencies: string[]
}

export interface PackageFinder {
  /** The package whose root is this folder, if the folder has a package.json with a name. */
  at(folder: string): Package | undefined
  /** The same for the first such folder from here up. */
  nearest(folder: string): Package | undefined
}

export type ReadPackageJson = (file: string) => Record<string, unknown> | undefined

const readFromDisk: ReadPackageJson = (file) => {
  if (!existsSync(file)) return undefined
  try {
    return JSON.parse(decodeSource(readFileSync(file))) as Record<string, unknown>
  } catch (error) {
    throw new OverridesError(`${file} cannot be read as JSON (${(error as Error).message}). Mend that file.`)
  }
}

const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies']

export function createPackageFinder(path: PlatformPath = nodePath, read = readFromDisk): PackageFinder {
  const found = new Map<string, Package | undefined>()

  function at(root: string): Package | undefined {
    if (!found.has(root)) {
      const json = read(path.join(root, 'package.json'))
      found.set(
        root,
        typeof json?.name === 'string' && json.name
          ? {
              root,
              name: json.name,
              version: String(json.version ?? ''),
              dependencies: DEPENDENCY_FIELDS.flatMap((field) => Object.keys(json[field] ?? {})),
            }
          : undefined,
      )
    }
    return found.get(root)
  }

  function nearest(folder: string): Package | undefined {
    const parent = path.dirname(folder)
    return at(folder) ?? (parent === folder ? undefined : nearest(parent))
  }

  return { at, nearest }
}
