import type { Naming } from '../ids/assign-paths.js'
import type { Build, ExposedModule } from './build.js'
import { detectJsx, inferAliases, isBare, mentionedConstants, splitEnvObjects } from './compile-settings.js'
import { createOriginFinder } from './forwards.js'
import { findUnused } from './record/unused.js'
import { writeToolchainEffects } from './record/write-effects.js'
import { groupBy } from '../common/group-by.js'
import { digest } from '../ids/hash.js'
import type { Copy } from '../analysis/importers.js'
import type { Locator } from '../ids/locate.js'
import { SCRIPT_EXTENSION, toLogicalPath } from '../ids/logical-path.js'
import { MANIFEST_FORMAT, type Manifest, type ManifestModule } from './format.js'
import type { ResolvedOptions } from '../options/options.js'
import { sortedRecord } from '../common/sorted-record.js'
import { readSource } from '../common/source-text.js'
import { VERSION } from '../common/version.js'
import type { ImportableModule } from './importable.js'
import { hashImports } from './unlisted.js'

export interface Named extends Naming {
  id: string
}

/** `fallback` stands for a module that is not on disk. */
export const sourceHash = (file: string, fallback: string): string => digest(readSource(file) ?? fallback)

export function createManifest(
  build: Build,
  names: ReadonlyMap<string, Named>,
  importable: ReadonlyMap<string, ImportableModule>,
  copies: Copy[],
  options: ResolvedOptions,
  locator: Locator,
): Manifest {
  const pathOf = (key: string): string => names.get(key)!.path

  const describeExposed = ({ hash, imports, nodeInterop }: ExposedModule): Partial<ManifestModule> => {
    const needs = new Map<string, string[]>()
    for (const { kind, target, names: used = importable.get(target)!.exports } of imports) {
      if (kind !== 'dynamic')
        needs.set(pathOf(target), [...new Set([...(needs.get(pathOf(target)) ?? []), ...used])].sort())
    }
    return {
      hash,
      imports: sortedRecord(
        imports.map(({ request, target }) => [
          isBare(request) ? request : locator.scrub(request),
          pathOf(target),
        ]),
      ),
      needs: sortedRecord(needs),
      nodeInterop: nodeInterop || undefined,
    }
  }
  const originOf = createOriginFinder(build)
  const describeForwards = (key: string, { exports }: ImportableModule): Partial<ManifestModule> => {
    const forwards = exports.flatMap((name) => {
      const origin = originOf(key, name)
      return origin ? [[name, pathOf(origin)] as const] : []
    })
    return forwards.length > 0 ? { forwards: sortedRecord(forwards) } : {}
  }

  const modules = sortedRecord(
    [...names].map(([key, { id, path, file }]): [string, ManifestModule] => {
      const reachable = importable.get(key)
      const exposed = build.exposed.get(key)
      if (!reachable) return [path, { id, exposed: false }]
      if (exposed?.asset)
        return [path, { id, exposed: false, importable: true, file, ...reachable, replaceable: true }]
      const details = { ...describeForwards(key, reachable), ...(exposed && describeExposed(exposed)) }
      return [path, { id, exposed: !!exposed, importable: true, file, ...reachable, ...details }]
    }),
  )

  const live = options.live === 'preview' ? options.live : undefined
  if (options.lazyTable && !live) hashImports(modules)

  const requested = sortedRecord(
    [
      ...[...build.shared].flatMap(([key, requests]) =>
        requests.map((request) => [request, pathOf(key)] as const),
      ),
      ...[...build.exposed.values()].flatMap(({ imports }) =>
        imports.map(({ request, target }) => [request, pathOf(target)] as const).sort(),
      ),
    ]
      .filter(([request]) => isBare(request))
      .sort(),
  )
  // An alias may have given the exposed modules another copy of the JSX runtime, and then that one counts.
  const specifiers = modules['react/jsx-runtime']?.importable
    ? sortedRecord(Object.entries({ 'react/jsx-runtime': 'react/jsx-runtime', ...requested }))
    : requested
  const aliases = Object.entries(build.aliases).map(
    ([prefix, path]) => [prefix, toLogicalPath(locator.scrub(path))] as const,
  )

  let texts: Map<string, string> | undefined
  const sources = (): Map<string, string> =>
    (texts ??= new Map(
      [...build.exposed]
        .filter(([, { asset }]) => !asset)
        .map(([key, { file }]) => [key, readSource(file) ?? '']),
    ))
  let list: string[] | undefined
  // A value that holds the checkout's path is no use to an override, and would tie the manifest to one machine.
  const portable = Object.entries(splitEnvObjects(build.define)).filter(
    ([, code]) => !locator.holdsContext(code),
  )
  const constants = mentionedConstants(Object.fromEntries(portable), () => (list ??= [...sources().values()]))

  const settings = {
    specifiers,
    aliases: sortedRecord([...Object.entries(inferAliases(specifiers)), ...aliases]),
    jsx: options.jsx ?? detectJsx(specifiers),
    define: sortedRecord(Object.entries({ ...constants, ...options.define })),
  }
  const reachable = Object.entries(modules).filter(([, module]) => module.importable)
  const release = digest(JSON.stringify([options.namespace, reachable, { ...settings, aliases: null, live }]))

  // What follows is no part of the release, as no override depends on it.
  for (const [key, list] of groupBy(copies, ({ exposed }) => exposed)) {
    modules[pathOf(key)]!.copiedBy = [...new Set(list.map(({ file }) => locator.locate(file).file))].sort()
  }
  for (const key of findUnused(build, originOf)) modules[pathOf(key)]!.unused = true
  for (const [key, { asset, outline }] of build.exposed) {
    if (outline.sharedState) modules[pathOf(key)]!.sharedState = outline.sharedState
    if (asset?.keptBy.length)
      modules[pathOf(key)]!.keptBy = [
        ...new Set(asset.keptBy.map((file) => locator.locate(file).file)),
      ].sort()
  }
  for (const { target, names: held, namespaces = [] } of [...build.exposed.values()].flatMap(
    ({ imports }) => imports,
  )) {
    const module = modules[pathOf(target)]!
    const whole = namespaces.flatMap(({ name }) => (held!.includes(name) ? name : []))
    if (whole.length > 0) module.namespaces = [...new Set([...(module.namespaces ?? []), ...whole])].sort()
  }
  if (options.sources) {
    for (const [key, text] of sources()) {
      // The blocks of a single-file component share its source.
      const { file } = names.get(key)!
      if (
        !build.modules.get(key)!.query ||
        SCRIPT_EXTENSION.test(file) ||
        !modules[toLogicalPath(file)]?.exposed
      )
        modules[pathOf(key)]!.source = text
    }
  }
  const manifest: Manifest = {
    format: MANIFEST_FORMAT,
    pluginVersion: VERSION,
    namespace: options.namespace,
    release,
    framework: options.framework,
    live,
    ...settings,
    modules,
  }
  writeToolchainEffects(manifest, build, { pathOf, holdsContext: locator.holdsContext }, !!options.jsx)
  return manifest
}

/** One module a line, which keeps a large manifest small and its diffs readable. */
export function formatManifest({ modules, ...head }: Manifest): string {
  const lines = (record: object, indent: string): string[] =>
    Object.entries(record)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${indent}${JSON.stringify(key)}: ${JSON.stringify(value)}`)
  return `{\n${lines(head, '  ').join(',\n')},\n  "modules": {\n${lines(modules, '    ').join(',\n')}\n  }\n}\n`
}
