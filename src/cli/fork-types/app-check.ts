/** The app's own type check does not lay a folder over its sources, so a fork's relative imports fail there. */
import { dirname, join, relative, resolve, sep } from 'node:path'
import { createTsconfigFinder, getTsconfig } from '../../common/tsconfig.js'
import { findCheckout } from './checkout.js'
import type { Ejection } from './type-files.js'

/** A warning, if the app's tsconfig.json takes in one of the new TypeScript files. */
export function warningOfAppCheck({ directory, manifest, results, places }: Ejection): string | undefined {
  const folder = resolve(directory)
  const findTsconfig = createTsconfigFinder()
  for (const { module, file } of results) {
    const checkout =
      /\.[cm]?tsx?$/.test(file) && findCheckout(manifest.modules[module]!.file ?? file, places, folder)
    const app = checkout && findTsconfig(checkout.original)
    if (!app || !getTsconfig().createFilesMatcher(app)(join(folder, file))) continue
    const name = relative(dirname(app.path), folder).replaceAll(sep, '/')
    return (
      `${relative('.', app.path)}: warning: It includes the override folder, whose relative imports can fail the app's type check, and so its build.\n` +
      `Add "${name}" to its "exclude".`
    )
  }
  return undefined
}
