import { existsSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** The folder, and each above it. */
export const foldersFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))]

/** Where a manifest's `file` is. One in another package of a monorepo is named as that package's. */
export function findFile(root: string, file: string): string | undefined {
  if (existsSync(join(root, file))) return join(root, file)
  const linked = foldersFrom(root)
    .map((folder) => join(folder, 'node_modules', file))
    .find(existsSync)
  return linked && realpathSync(linked)
}
