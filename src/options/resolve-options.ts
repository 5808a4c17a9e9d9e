import { realpathSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { OverridesError } from '../common/errors.js'
import type { CheckedOptions, Options, ResolvedOptions } from './options.js'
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

export const MANIFEST_NAME = 'overrides.manifest.json'

const FRAMEWORK_PACKAGES = { react: ['react', 'next'], vue: ['vue', 'nuxt'] }

/** What the app ships with counts before what it is developed with, as a Vue app may use React for its docs. */
function findFramework(context: string): Options['framework'] {
  const { root, json = {} } = createPackageFinder().scopeOf(context) ?? {}
  for (const field of ['dependencies', 'peerDependencies', 'devDependencies']) {
    const found = (['react', 'vue'] as const).filter((framework) =>
      FRAMEWORK_PACKAGES[framework].some((name) => name in Object(json[field])),
    )
    if (found.length === 1) return found[0]
    if (found.length > 1)
      throw new OverridesError(
        `${join(root!, 'package.json')} has both React and Vue, so \`defaults: 2\` cannot tell which the exposed modules use. ` +
          "Set `framework` to 'react', 'vue' or false.",
      )
  }
  return undefined
}

/** With nothing exposed there is no runtime, and none of these would do anything. */
const newDefaults = ({ expose, framework }: Options, context: string): Options =>
  expose
    ? {
        live: 'preview',
        trim: true,
        lazyTable: true,
        sources: true,
        framework: framework ?? findFramework(context),
      }
    : {}

export const hidesManifest = ({ defaults, manifest }: Options): boolean =>
  defaults === 2 && manifest === undefined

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
  const filled = { ...(options.defaults === 2 && newDefaults(options, context)), ...options }
  return {
    ...filled,
    context,
    namespace,
    framework: filled.framework || undefined,
    manifest: options.manifest ?? MANIFEST_NAME,
    hidesManifest: hidesManifest(options),
  }
}
