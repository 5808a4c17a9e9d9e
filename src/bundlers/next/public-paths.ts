/**
 * The app router has a React of its own, and its own files behind `next/link` and the like. Each takes the name that
 * it is imported by as its logical path, so that one script serves both routers and outlives a move between them.
 */
import { mapPath, type Mapping } from '../../ids/id-of-path.js'
import { createLocator } from '../../ids/locate.js'
import { toLogicalPath } from '../../ids/logical-path.js'
import type { Build } from '../../manifest/build.js'
import type { ResolvedOptions } from '../../options/options.js'
import type { Router } from './routers.js'

/** The app router's counterparts of the two files that are always shared. */
export const BUILT_IN_REACT =
  /[\\/]next[\\/]dist[\\/]compiled[\\/]react(?:-experimental)?[\\/](?:jsx-runtime|index)\.js$/

/** The imports that can lead to another file in each router. */
export const FRAMEWORK_REQUEST = /^(?:react(?:-dom)?(?:\/[\w-]+)?|next\/[\w-]+)(?:\.js)?$/

const INSTALLED_REACT = /[\\/]node_modules[\\/]react[\\/]/

/**
 * Next.js gives its own React only to script files. What the plugin imports for another, such as an SVG component,
 * leads to the installed one, which the app router does not render with.
 */
export function withoutInstalledReact(build: Build): Build {
  const isInstalled = (key: string): boolean => INSTALLED_REACT.test(build.modules.get(key)!.file ?? '')
  return { ...build, shared: new Map([...build.shared].filter(([key]) => !isInstalled(key))) }
}

export function withPublicPaths(
  build: Build,
  router: Router,
  { context, mapping }: ResolvedOptions,
): Mapping {
  const locator = createLocator(context)
  const requests = [
    ...[...build.shared].flatMap(([target, all]) => all.map((request) => ({ request, target }))),
    ...[...build.exposed.values()].flatMap(({ imports }) => imports),
  ]
  const names = new Map<string, string>()
  for (const { request, target } of requests.sort((a, b) => (a.request < b.request ? -1 : 1))) {
    const file = FRAMEWORK_REQUEST.test(request) && build.modules.get(target)!.file
    const path = file ? toLogicalPath(locator.locate(file).file) : ''
    if (path.startsWith('next/')) names.set(path, toLogicalPath(request))
  }
  function inAppRouter(path: string): string {
    if (/^react(?:\/jsx-runtime)?$/.test(path)) return `${path} (installed)`
    return path.replace(/^next\/dist\/compiled\/react(?:-experimental)?(?=$|\/jsx-runtime$)/, 'react')
  }
  return (path) => mapPath(names.get(path) ?? (router === 'app' ? inAppRouter(path) : path), mapping)
}
