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
  /** The first package.json from here up, named or not, which is the one whose `type` and `sideEffects` count. */
  scopeOf(folder: string): { root: string; json: Record<string, unknown> } | undefined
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
  const jsons = new Map<string, ReturnType<ReadPackageJson>>()

  function jsonAt(root: string): ReturnType<ReadPackageJson> {
    if (!jsons.has(root)) jsons.set(root, read(path.join(root, 'package.json')))
    return jsons.get(root)
  }

  function at(root: string): Package | undefined {
    if (!found.has(root)) {
      const json = jsonAt(root)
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

  const scopeOf: PackageFinder['scopeOf'] = (root) => {
    const json = jsonAt(root)
    const parent = path.dirname(root)
    return json ? { root, json } : parent === root ? undefined : scopeOf(parent)
  }

  return { at, nearest, scopeOf }
}
