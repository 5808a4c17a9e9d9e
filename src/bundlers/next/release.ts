/**
 * Each router is described as a build of its own, so a file that both use has one ID, and one override. The two
 * make one manifest, and the bootstrap takes the table of the router that the page runs.
 */
import { createRelease, type Release } from '../../manifest/release.js'
import { unmatchedPatterns } from '../../manifest/warnings.js'
import type { RegistryRow } from '../../runtime/core/registry/providers.js'
import type { Table } from '../../runtime/core/table.js'
import { createTable } from '../webpack/bootstrap/table.js'
import { describeBuild } from '../webpack/graph/describe-build.js'
import type { ReleaseMaker } from '../webpack/release-maker.js'
import type { Sealed } from '../webpack/sealed.js'
import { declareClassNames, findClassNames, withClassNames } from './class-names.js'
import { mergeManifests } from './merge-manifests.js'
import { withPageRoutes } from './page-loader.js'
import { withoutInstalledReact, withPublicPaths } from './public-paths.js'
import { IS_PAGES_ROUTER, mapRouters, splitByRouter } from './routers.js'
import { withOtherRouter } from './tables.js'

export const makeRelease: ReleaseMaker = ({ compilation, graph, bundled: all, options, selection }) => {
  const parts = mapRouters(splitByRouter(compilation, all), (bundled, router) => {
    const described = describeBuild(compilation, graph, bundled)
    const build = router === 'app' ? withoutInstalledReact(described) : described
    const release = createRelease(
      build,
      { ...options, lazyTable: false, mapping: withPublicPaths(build, router, options) },
      selection,
    )
    return { bundled, release, unmatched: unmatchedPatterns(build, selection.expose, options) }
  })
  const { pages, app } = mapRouters(parts, ({ release }) => release)

  const unmatched = [...parts.pages.unmatched, ...parts.app.unmatched]
  // `next dev` builds only the pages that have been asked for.
  const isFalseAlarm = (warning: string): boolean =>
    compilation.options.mode === 'development'
      ? unmatched.includes(warning)
      : parts.pages.unmatched.includes(warning) !== parts.app.unmatched.includes(warning)

  const release: Release = {
    names: new Map([...pages.names, ...app.names]),
    rows: new Map([...pages.rows, ...app.rows]),
    features: {
      tla: pages.features.tla || app.features.tla,
      commonjs: pages.features.commonjs || app.features.commonjs,
      live: app.features.live,
      components: app.features.components ?? pages.features.components,
    },
    manifest: mergeManifests(pages.manifest, app.manifest),
    warnings: [...new Set([...pages.warnings, ...app.warnings])].filter((warning) => !isFalseAlarm(warning)),
  }
  if (options.lazyTable && options.defaults !== 2)
    release.warnings.push('Option `lazyTable` does nothing with Next.js, whose pages are entries. Remove it.')

  const declareTable: Sealed['declareTable'] = (runtimeChunk, declare) => {
    const styles = findClassNames({ bundled: all, release })
    const tables = mapRouters(parts, (part): Table<RegistryRow> => {
      const sealed = { ...part, graph: graph!, kept: [] }
      return withPageRoutes(createTable(sealed, runtimeChunk), sealed, compilation)
    })
    const declareFor = (own: Table<RegistryRow>, other: Table<RegistryRow>): string =>
      declare(withClassNames(withOtherRouter(own, other, release.manifest), styles))
    return `${declareClassNames(styles)}
if (${IS_PAGES_ROUTER}) { ${declareFor(tables.pages, tables.app)} }
else { ${declareFor(tables.app, tables.pages)} }`
  }
  return { release, declareTable }
}
