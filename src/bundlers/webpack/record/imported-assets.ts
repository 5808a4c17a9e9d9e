import type { Module, NormalModule } from 'webpack'
import { JSON_OUTLINE } from '../../../analysis/outline.js'
import { ASSET_REQUEST } from '../../../common/asset-types.js'
import type { ExposedModule } from '../../../manifest/build.js'
import { resourceOf } from '../graph/resource.js'

const URL_LOADER = /[\\/](?:file|url|svg-url)-loader[\\/]/

/** Another loader may make a component or markup of an SVG file, which a URL cannot replace. */
const givesUrl = (module: Module): boolean =>
  /^asset(?:\/resource|\/inline)?$/.test(module.type) ||
  URL_LOADER.test((module as NormalModule).loaders?.[0]?.loader ?? '')

/** Exposes the images and fonts that exposed modules import. Pins have kept each of them a module of its own. */
export function exposeAssets(
  exposed: Map<string, ExposedModule>,
  modules: ReadonlyMap<string, Module>,
): void {
  for (const { target } of [...exposed.values()].flatMap(({ imports }) => imports)) {
    const module = modules.get(target)!
    const { file, query = '' } = resourceOf(module) ?? {}
    if (file && !exposed.has(target) && ASSET_REQUEST.test(file + query) && givesUrl(module))
      exposed.set(target, { file, hash: '', outline: JSON_OUTLINE, imports: [], asset: { keptBy: [] } })
  }
}
