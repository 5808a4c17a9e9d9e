import { type Folder, type Manifest, overriddenModule } from 'unplugin-overrides/compiler'
import { changedFiles } from '../diff/changed-files.js'

/**
 * The unexposed files that still hold a value from `before`, on a page that started with it and was then given
 * `after`. They copied an export as they loaded, and only a reload runs them again.
 */
export function staleCopies(before: Folder, after: Folder, manifest: Manifest): string[] {
  const changed = changedFiles(before, after)
    .map(({ file }) => file)
    .filter((file) => !file.endsWith('.css'))
  // Any override may import a helper.
  const files = changed.every((file) => overriddenModule(file, manifest))
    ? changed
    : [...changed, ...Object.keys(after)]
  const rerun = new Set(files.flatMap((file) => overriddenModule(file, manifest) ?? []))

  const exposed = Object.entries(manifest.modules).filter(([, module]) => module.exposed)
  const origins = (path: string): string[] => [path, ...Object.values(manifest.modules[path]?.forwards ?? {})]
  for (const path of rerun) {
    for (const [importer, { imports = {} }] of exposed)
      if (Object.values(imports).flatMap(origins).includes(path)) rerun.add(importer)
  }
  const copiers = [...rerun].flatMap((path) => manifest.modules[path]!.copiedBy ?? [])
  return [...new Set(copiers)].sort()
}
