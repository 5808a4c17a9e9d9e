import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { Files, Manifest } from '../api-types.js'
import { findFile, foldersFrom } from './find-file.js'

/** Whether a folder is where the manifest's paths start: the plugin's `context`. */
export const isProjectOf = ({ modules }: Manifest, folder: string): boolean =>
  Object.values(modules).some(({ exposed, file }) => exposed && file && findFile(resolve(folder), file))

/** The app's folder, if that is the working directory or lies above the manifest. */
export function findProject(manifest: Manifest, manifestFile: string): string | undefined {
  const folders = [...foldersFrom(dirname(resolve(manifestFile))), process.cwd()]
  // Packages are found from any folder below the app's too, such as the one that the build went to.
  const fitting = folders.filter((folder) => isProjectOf(manifest, folder))
  const holds = (folder: string, file: string | undefined) => file && existsSync(join(folder, file))
  const files = Object.values(manifest.modules)
    .filter(({ exposed }) => exposed)
    .map(({ file }) => file)
  return (
    fitting.find((folder) => files.some((file) => holds(folder, file))) ??
    fitting.find((folder) => holds(folder, 'package.json'))
  )
}

/**
 * A release's `types`: the declarations of everything that overrides may import, and the app's stylesheets.
 *
 * @param project The app's folder, which the plugin's `context` names.
 */
export async function collectTypes(manifest: Manifest, project: string): Promise<Files> {
  // TypeScript takes a while to load, and the server never needs it.
  const { collect } = await import('./collect.js')
  return collect(manifest, project)
}
