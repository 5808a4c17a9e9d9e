/**
 * Each page is an entry, and webpack cannot fetch an entry's chunks on demand. An override may import a module that
 * only another page has, so the bootstrap learns to load such a page's files, as a visit to it would.
 */
import type { Chunk, Compilation, Compiler } from 'webpack'
import { PLUGIN_NAME } from '../../common/errors.js'
import { remember } from '../../common/remember.js'
import type { Provider, RegistryRow } from '../../runtime/core/registry/providers.js'
import type { Table } from '../../runtime/core/table.js'
import { PAGES_PREFIX } from '../../runtime/core/registry/next-pages.js'
import { runtimeCode } from '../runtime-code.js'
import type { Sealed } from '../webpack/sealed.js'

/** The entries that every page of a router has. */
const COMMON_ENTRY = /^(?:main|main-app|react-refresh|pages\/_app)$/
/** Stands for the list of files, whose names are known only once they are rendered. */
const PLACEHOLDER = '__OVERRIDES_PAGES__'

/** For each compilation, the chunks of the entries that some table names. */
const wanted = new WeakMap<Compilation, Map<string, Chunk[]>>()

/** Gives each module that is only in pages' entries a chunk ID that lists those, the smallest first. */
export function withPageRoutes(
  table: Table<RegistryRow>,
  { bundled, release }: Sealed,
  compilation: Compilation,
): Table<RegistryRow> {
  const { entrypoints, chunkGraph } = compilation
  const pages = wanted.get(compilation)
  if (!pages) return table
  const holders = new Map([...bundled].map(([key, { chunks }]) => [release.names.get(key)!.id, chunks]))
  const sizes = new Map<string, number>()
  const chunksOf = (name: string): Chunk[] =>
    entrypoints.get(name)!.chunks.filter((chunk) => !chunk.hasRuntime())
  const sizeOf = (name: string): number =>
    remember(sizes, name, () =>
      chunksOf(name).reduce((sum, chunk) => sum + chunkGraph.getChunkModulesSize(chunk), 0),
    )

  function withRoute(provider: Provider): Provider {
    const names = (holders.get(provider.module) ?? [])
      .flatMap((chunk) => [...chunk.groupsIterable])
      .flatMap((group) => (group.isInitial() && entrypoints.has(group.name!) ? group.name! : []))
    if (provider.chunks || names.length === 0 || names.some((name) => COMMON_ENTRY.test(name)))
      return provider
    const choices = [...new Set(names)].sort((a, b) => sizeOf(a) - sizeOf(b) || (a < b ? -1 : 1))
    for (const name of choices) if (!pages!.has(name)) pages!.set(name, chunksOf(name))
    const listed = [...pages!.keys()]
    return { ...provider, chunks: [PAGES_PREFIX + choices.map((name) => listed.indexOf(name)).join()] }
  }

  const rows = Object.entries(table).map(([id, row]) => {
    const providers = (row.providers ?? [{ module: id }]).map(withRoute)
    return [id, providers.some(({ chunks }) => chunks) ? { ...row, providers } : row]
  })
  return Object.fromEntries(rows)
}

/** The arguments of runtime/hosts/next-pages.ts, after the first. */
function listFiles(pages: Map<string, Chunk[]>): string {
  const chunkIds = [...pages.values()].map((chunks) => chunks.map(({ id }) => id))
  const files = [...pages.values()].flat().map(({ id, files: own }) => [id, [...own]])
  return `${JSON.stringify(chunkIds)}, ${JSON.stringify(Object.fromEntries(files))}`
}

export function addPageLoader(compiler: Compiler): void {
  // `next dev` builds a page only when it is visited.
  if (compiler.options.mode === 'development') return
  const { Compilation: stages, RuntimeGlobals: globals, RuntimeModule: Base, sources } = compiler.webpack
  const loader = runtimeCode('next-pages')

  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
    const pages = new Map<string, Chunk[]>()
    let runtimeChunk: Chunk | undefined
    wanted.set(compilation, pages)

    compilation.hooks.additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (chunk, requirements) => {
      if (chunk !== compilation.entrypoints.get('main')?.getRuntimeChunk()) return
      runtimeChunk = chunk
      for (const name of [globals.ensureChunk, globals.ensureChunkHandlers, globals.publicPath])
        requirements.add(name)
      // With the build's hash in it, the chunk gets a new name whenever the list changes.
      const generate = (): string =>
        `// ${compilation.hash}\n(${loader})(${globals.require}, ${PLACEHOLDER});`
      const module = Object.assign(new Base('overrides pages', Base.STAGE_ATTACH), {
        fullHash: true,
        generate,
      })
      compilation.addRuntimeModule(chunk, module)
    })

    compilation.hooks.processAssets.tap(
      { name: PLUGIN_NAME, stage: stages.PROCESS_ASSETS_STAGE_PRE_PROCESS },
      () => {
        for (const file of runtimeChunk?.files ?? []) {
          const source = new sources.ReplaceSource(compilation.getAsset(file)!.source)
          const start = source.source().toString().indexOf(PLACEHOLDER)
          if (start < 0) continue
          source.replace(start, start + PLACEHOLDER.length - 1, listFiles(pages))
          compilation.updateAsset(file, source)
        }
      },
    )
  })
}
