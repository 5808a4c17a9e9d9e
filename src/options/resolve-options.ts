import { realpathSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { OverridesError } from '../common/errors.js'
import type { CheckedOptions, ResolvedOptions } from './options.js'
import { createPackageFinder } from '../ids/packages.js'

/** The folder's name cannot stand in for it, as IDs would then depend on where the project is checked out. */
function packageName(context: string): string {
  const packages = createPackageFinder()
  const name = packages.nearest(context)?.name
  if (name) return name
  const root = packages.scopeOf(context)?.root
  const cause = root
    ? `${join(root, 'package.json')} has no "name"`
    : `No package.json is in or above ${context}`
  const suggestion = basename(root ?? context).replace(/[^\w-]+/g, '-') || 'app'
  throw new OverridesError(
    `${cause}, so module IDs have no namespace. Add \`namespace: '${suggestion}'\` to the plugin's options. ` +
      'Any name will do that no other app on the page has, and it must then stay the same.',
  )
}

/** Fills in the defaults that depend on where the bundler runs. */
export function resolveOptions(
  options: CheckedOptions,
  bundlerContext: string,
  followsLinks = true,
): ResolvedOptions {
  let context = resolve(bundlerContext, options.context ?? '.')
  try {
    const real = realpathSync(context)
    if (followsLinks) context = real
  } catch {
    // The bundler's own context may be on a virtual file system.
    if (options.context)
      throw new OverridesError(
        `Option \`context\` is ${context}, which does not exist. Give the app's root folder.`,
      )
  }

  const namespace = options.namespace ?? packageName(context)
  return { ...options, context, namespace }
}
