import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { OverridesError } from '../common/errors.js'
import type { CheckedOptions, ResolvedOptions } from './options.js'
import { createPackageFinder } from '../ids/packages.js'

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

  const namespace = options.namespace ?? createPackageFinder().nearest(context)?.name
  if (namespace === undefined) {
    throw new OverridesError(
      `No package.json with a "name" is in or above ${context}. Set the \`namespace\` option, such as 'shop', or to '' for none.`,
    )
  }
  return { ...options, context, namespace }
}
