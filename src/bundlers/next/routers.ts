/** One compilation builds both routers, each in a layer of its own. No page ever runs both. */
import type { Chunk, Compilation } from 'webpack'
import { OverridesError } from '../../common/errors.js'
import type { Bundled } from '../webpack/graph/describe-build.js'

export const APP_LAYER = 'app-pages-browser'
export const PAGES_LAYER = 'pages-dir-browser'

export type Router = 'pages' | 'app'
export type Routers<T> = Record<Router, T>

export const mapRouters = <T, U>(
  { pages, app }: Routers<T>,
  change: (value: T, router: Router) => U,
): Routers<U> => ({
  pages: change(pages, 'pages'),
  app: change(app, 'app'),
})

/** In the browser. The pages router's scripts run after this element has been parsed. */
export const IS_PAGES_ROUTER = 'typeof document == "object" && document.getElementById("__NEXT_DATA__")'

function chunksOf({ entrypoints, entries }: Compilation): Routers<Set<Chunk>> {
  const chunks = { pages: new Set<Chunk>(), app: new Set<Chunk>() }
  for (const [name, entrypoint] of entrypoints) {
    const router = entries.get(name)?.options.layer === APP_LAYER ? 'app' : 'pages'
    const groups = new Set([entrypoint, ...entrypoint.childrenIterable])
    for (const group of groups) {
      for (const chunk of group.chunks) chunks[router].add(chunk)
      // The latter are workers.
      for (const child of [...group.childrenIterable, ...group.asyncEntrypointsIterable]) groups.add(child)
    }
  }
  return chunks
}

export function splitByRouter(
  compilation: Compilation,
  bundled: ReadonlyMap<string, Bundled>,
): Routers<Map<string, Bundled>> {
  const split = mapRouters(
    chunksOf(compilation),
    (own) => new Map([...bundled].filter(([, { chunks }]) => chunks.some((chunk) => own.has(chunk)))),
  )
  for (const [key, { module, chunks }] of split.app) {
    if (!split.pages.has(key) || (module.layer !== APP_LAYER && module.layer !== PAGES_LAYER)) continue
    throw new OverridesError(
      `The chunk "${chunks[0]!.name}" holds modules of both routers, which have the same IDs. ` +
        `In \`splitChunks\`, take the \`name\` from its cache group, or give the group one \`layer\`: '${APP_LAYER}' or '${PAGES_LAYER}'.`,
    )
  }
  return split
}
