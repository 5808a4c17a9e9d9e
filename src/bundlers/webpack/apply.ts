/** The plugin for webpack and Rspack. */
import type { Compilation, Compiler, Module } from 'webpack'
import { checkOptions } from '../../options/check-options.js'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import type { ImporterCache } from '../../analysis/importers.js'
import { recordBundle } from '../../manifest/record/bundled.js'
import { bundleContents } from './record/bundled.js'
import { formatManifest } from '../../manifest/write.js'
import type { CheckedOptions, Options, ResolvedOptions } from '../../options/options.js'
import { createRelease, type Release } from '../../manifest/release.js'
import { resolveOptions } from '../../options/resolve-options.js'
import { select, type Selection } from '../../options/selection.js'
import { checkVersion } from '../versions.js'
import { addBootstrap, type Sealed } from './bootstrap/bootstrap.js'
import type { WebpackLike } from './bundler.js'
import { checkIds } from './emit/check-ids.js'
import { bundledModules, describeBuild } from './graph/describe-build.js'
import { claimManifestFile } from './emit/manifest-file.js'
import { readGraph, type Graph } from './graph/read-graph.js'
import { resourceOf } from './graph/resource.js'
import { createRules, selectorOf } from './load/rules.js'
import { createTransform } from './load/transform.js'

interface Setup {
  bundler: WebpackLike
  options: ResolvedOptions
  selection: Selection
  cache: ImporterCache
  manifest?: ReturnType<typeof claimManifestFile>
}

function setUpCompilation(
  compilation: Compilation,
  { bundler, options, selection, cache, manifest }: Setup,
): void {
  const { Compilation: stages, sources } = compilation.compiler.webpack
  const report = (list: Error[], problem: string | OverridesError): number =>
    list.push(typeof problem === 'string' ? new OverridesError(problem) : problem)
  let graph: Graph | undefined
  let release: Release | undefined
  let sealed: Sealed | undefined

  if (selection.expose.include.length > 0) {
    compilation.hooks.finishModules.tap(PLUGIN_NAME, (modules) => {
      graph = readGraph(compilation, modules, cache)
      for (const error of graph.errors) report(compilation.errors, error)
    })
    bundler.optOut?.(compilation, () =>
      [...(graph?.notes ?? [])].map(([key, { whole }]): [Module, boolean] => [
        graph!.modules.get(key)!,
        whole,
      ]),
    )
    addBootstrap(compilation, bundler, options, () => sealed)
  }

  bundler.setModuleIds(compilation, () => {
    const bundled = bundledModules(compilation)
    const build = describeBuild(compilation, graph, bundled)
    try {
      release = createRelease(build, options, selection)
    } catch (error) {
      if (!(error instanceof OverridesError)) throw error
      report(compilation.errors, error)
      return new Map()
    }
    for (const warning of release.warnings) report(compilation.warnings, warning)

    if (graph) {
      const isKept = (key: string): boolean =>
        build.shared.has(key) || selection.keep.matches(resourceOf(graph!.modules.get(key)!)?.file ?? '')
      const kept = [...new Set([...graph.notes.keys(), ...build.shared.keys()])].filter(
        (key) => bundled.has(key) && isKept(key),
      )
      sealed = { graph, bundled, release, kept }
    }
    return new Map([...bundled].map(([key, { identifier }]) => [identifier, release!.names.get(key)!.id]))
  })

  compilation.hooks.processAssets.tap(
    { name: PLUGIN_NAME, stage: stages.PROCESS_ASSETS_STAGE_SUMMARIZE },
    () => {
      for (const error of sealed ? checkIds(compilation, sealed, options) : [])
        report(compilation.errors, error)
      if (release && manifest) {
        if (manifest.warning) report(compilation.warnings, manifest.warning)
        const record = sealed && recordBundle(bundleContents(compilation), options)
        const text = formatManifest({ ...release.manifest, ...record })
        compilation.emitAsset(manifest.name, new sources.RawSource(text), {
          development: true,
        })
      }
    },
  )
}

export function applyTo(compiler: Compiler, checked: CheckedOptions, bundler: WebpackLike): void {
  checkVersion(bundler.name, bundler.version(compiler), bundler.supported)
  const { output, optimization, module, resolve } = compiler.options
  const options = resolveOptions(
    checked,
    compiler.options.context ?? process.cwd(),
    resolve.symlinks !== false,
  )
  const selection = select(options)

  const exposes = selection.expose.include.length > 0
  const selector = selectorOf(options)
  bundler.configure?.(compiler, selector, exposes)
  if (options.namespace) {
    // Apps that share the chunk loader's global, or a chunk ID, take each other's chunks.
    output.uniqueName ??= options.namespace
    if (optimization.chunkIds === undefined) bundler.namespaceChunkIds(compiler, options)
  }
  if (exposes) {
    const transform = createTransform(bundler, selection, options.context)
    const { first, last } = createRules(selector, selection, { transform })
    module.rules = [...first, ...module.rules, ...last]
  }

  const setup: Setup = { bundler, options, selection, cache: new Map() }
  compiler.hooks.afterEnvironment.tap(PLUGIN_NAME, () => {
    if (options.manifest) setup.manifest = claimManifestFile(compiler, options.manifest)
  })
  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => setUpCompilation(compilation, setup))
}

/**
 * The same plugin that unplugin would make of `applyTo`. The bundlers' own entry points use this,
 * as the time and memory that it takes to load unplugin show in a small Rspack build.
 */
export const pluginFor =
  (bundler: WebpackLike) =>
  (options?: Options): { apply(compiler: unknown): void } => {
    const checked = checkOptions(options)
    return { apply: (compiler) => applyTo(compiler as Compiler, checked, bundler) }
  }
