import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { Files, Manifest } from '../api-types.js'

/** Whether a folder is where the manifest's paths start: the plugin's `context`. */
export const isProjectOf = ({ modules }: Manifest, folder: string): boolean =>
  Object.values(modules).some(({ exposed, file }) => exposed && file && existsSync(join(folder, file)))

/** The app's folder, if that is the working directory or lies above the manifest. */
export function findProject(manifest: Manifest, manifestFile: string): string | undefined {
  const folders = [dirname(resolve(manifestFile))]
  while (dirname(folders.at(-1)!) !== folders.at(-1)) folders.push(dirname(folders.at(-1)!))
  return [...folders, process.cwd()].find((folder) => isProjectOf(manifest, folder))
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
