/** The plugin for webpack and Rspack. */
import type { Compilation, Compiler, Module, RuleSetRule } from 'webpack'
import { Readings } from '../../analysis/readings.js'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import { recordBundle } from '../../manifest/record/bundled.js'
import { bundleContents } from './record/bundled.js'
import { createLocator } from '../../ids/locate.js'
import { formatManifest } from '../../manifest/write.js'
import type { CheckedOptions, ResolvedOptions } from '../../options/options.js'
import { createRelease, noteLazyModules, type Release } from '../../manifest/release.js'
import { resolveOptions } from '../../options/resolve-options.js'
import { select, type Selection } from '../../options/selection.js'
import { writeHiddenManifest } from '../../manifest/hidden-file.js'
import { checkVersion } from '../versions.js'
import { addBootstrap } from './bootstrap/bootstrap.js'
import type { WebpackLike } from './bundler.js'
import { checkIds } from './emit/check-ids.js'
import { cycleWarnings } from './emit/cycle-warnings.js'
import { noteDelayedEffects } from './graph/await-order.js'
import { jsonWarnings } from './graph/json-namespaces.js'
import { bundledModules, describeBuild } from './graph/describe-build.js'
import { claimManifestFile } from './emit/manifest-file.js'
import { pageCollisions } from './emit/page-collisions.js'
import { fillPages } from './emit/pages.js'
import { readGraph, type Graph } from './graph/read-graph.js'
import { resourceOf } from './graph/resource.js'
import { createRules, selectorOf } from './load/rules.js'
import { createTransform } from './load/transform.js'
import { releaseMakers, type ReleaseMaker } from './release-maker.js'
import type { Sealed } from './sealed.js'

interface Setup {
  bundler: WebpackLike
  options: ResolvedOptions
  selection: Selection
  readings: Readings
  manifest?: ReturnType<typeof claimManifestFile>
  collisions(compilation: Compilation): string[]
}

/** Each with whether all its exports stay as they are written. */
function* modulesToKeepApart({ modules, reports, exposed }: Graph): Iterable<[Module, boolean]> {
  for (const [key, { whole }] of reports) yield [modules.get(key)!, whole]
  for (const { imports } of exposed.values()) {
    for (const { kind, target, names } of imports) {
      const module = modules.get(target)!
      // Early webpack takes a pin of JSON's `default` to mean a key of that name.
      if (kind === 'require' || (module.type === 'json' && names?.includes('default'))) yield [module, true]
    }
  }
}

function setUpCompilation(
  compilation: Compilation,
  { bundler, options, selection, readings, manifest, collisions }: Setup,
): void {
  const { Compilation: stages, sources } = compilation.compiler.webpack
  const report = (list: Error[], problem: string | OverridesError): number =>
    list.push(typeof problem === 'string' ? new OverridesError(problem) : problem)
  const locator = createLocator(options.context)
  const nameOf = (module: Module): string => {
    const file = resourceOf(module)?.file
    return file ? locator.locate(file).file : module.identifier()
  }
  let graph: Graph | undefined
  let release: Release | undefined
  let sealed: Sealed | undefined

  if (selection.expose.include.length > 0) {
    compilation.hooks.finishModules.tap(PLUGIN_NAME, (modules) => {
      graph = readGraph(compilation, modules, readings)
      for (const error of graph.errors) report(compilation.errors, error)
      for (const warning of bundler.optOut ? [] : jsonWarnings(compilation.moduleGraph, graph, nameOf))
        report(compilation.warnings, warning)
    })
    bundler.optOut?.(compilation, () => (graph ? modulesToKeepApart(graph) : []))
    addBootstrap(compilation, bundler, options, () => sealed)
  }

  bundler.setModuleIds(compilation, () => {
    const bundled = bundledModules(compilation)
    const build = describeBuild(compilation, graph, bundled)
    let made: ReturnType<ReleaseMaker> | undefined
    try {
      made = releaseMakers.get(compilation.compiler)?.({ compilation, graph, bundled, options, selection })
      release = made?.release ?? createRelease(build, options, selection)
      noteLazyModules(
        release,
        build,
        (key) => !!bundled.get(key)?.chunks.every((chunk) => !chunk.canBeInitial()),
      )
    } catch (error) {
      if (!(error instanceof OverridesError)) throw error
      report(compilation.errors, error)
      return new Map()
    }
    for (const warning of [...release.warnings, ...collisions(compilation)])
      report(compilation.warnings, warning)

    if (graph) {
      const isKept = (key: string): boolean =>
        build.shared.has(key) || selection.keep.matches(resourceOf(graph!.modules.get(key)!)?.file ?? '')
      const kept = [...new Set([...graph.reports.keys(), ...build.shared.keys()])].filter(
        (key) => bundled.has(key) && isKept(key),
      )
      sealed = { ...made, graph, bundled, release, kept }
      noteDelayedEffects(compilation, bundled, release, (key) => nameOf(bundled.get(key)!.module))
      for (const warning of cycleWarnings(graph.cycles.reads, release, (key) =>
        nameOf(graph!.modules.get(key)!),
      ))
        report(compilation.warnings, warning)
    }
    return new Map([...bundled].map(([key, { identifier }]) => [identifier, release!.names.get(key)!.id]))
  })

  compilation.hooks.processAssets.tap(
    { name: PLUGIN_NAME, stage: stages.PROCESS_ASSETS_STAGE_SUMMARIZE },
    () => {
      for (const error of sealed ? checkIds(compilation, sealed, options) : [])
        report(compilation.errors, error)
      if (release) fillPages(compilation, release.manifest.release)
      if (release && manifest) {
        if (manifest.warning) report(compilation.warnings, manifest.warning)
        const record = sealed && recordBundle(bundleContents(compilation), options, readings)
        const text = formatManifest({ ...release.manifest, ...record })
        if (!manifest.isHidden)
          compilation.emitAsset(manifest.name, new sources.RawSource(text), { development: true })
        // A build that has failed is no release.
        else if (compilation.errors.length === 0) writeHiddenManifest(options.context, manifest.name, text)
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
  const readings = new Readings()
  let chunkIdsNeed: string | void
  if (options.namespace) {
    // Apps that share the chunk loader's global, or a chunk ID, take each other's chunks.
    output.uniqueName ??= options.namespace
    if (optimization.chunkIds === undefined) chunkIdsNeed = bundler.namespaceChunkIds(compiler, options)
  }
  if (exposes) {
    const transform = createTransform(bundler, selection, options.context, readings)
    const { first, last } = createRules(bundler, selector, selection, {
      loader: bundler.installLoader(compiler),
      options: { transform },
    })
    module.rules = [...first, ...module.rules, ...last]
    // A child compiler's output has no runtime, and on Rspack it could not find the loader. The others keep their
    // places, as a request that is handed to it names a rule's options by place.
    const inChild = (rule: (typeof module.rules)[number]) =>
      [...first, ...last].includes(rule as RuleSetRule) ? {} : rule
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, ({ hooks }) =>
      hooks.childCompiler.tap(PLUGIN_NAME, ({ options: child }) => {
        child.module = { ...child.module, rules: child.module.rules.map(inChild) }
      }),
    )
  }

  const { chunkLoadingGlobal } = output
  const setup: Setup = {
    bundler,
    options,
    selection,
    readings,
    collisions: (compilation) =>
      pageCollisions(compilation, checked, options.namespace, chunkLoadingGlobal, chunkIdsNeed),
  }
  compiler.hooks.afterEnvironment.tap(PLUGIN_NAME, () => {
    if (options.manifest) setup.manifest = claimManifestFile(compiler, options.manifest, options)
  })
  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => setUpCompilation(compilation, setup))
}
