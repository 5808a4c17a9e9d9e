/** Measures a build for the `cost` command. */
import { realpathSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import type { Compilation, Compiler, Module } from 'webpack'
import { PLUGIN_NAME } from '../../../common/errors.js'
import { writeMeasurement, type MeasureRequest, type OutputScript } from '../../../manifest/measurement.js'
import type { CheckedOptions } from '../../../options/options.js'
import { MANIFEST_NAME } from '../../../options/resolve-options.js'
import { connectedModules } from '../graph/outgoing.js'
import { resourceOf } from '../graph/resource.js'

function readImports({ moduleGraph }: Compilation, modules: Iterable<Module>): [string, string][] {
  return [...modules].flatMap((module) => {
    const importer = resourceOf(module)?.file
    if (!importer) return []
    return connectedModules(moduleGraph, module)
      .flatMap((target) => resourceOf(target) ?? [])
      .map(({ file }): [string, string] => [importer, file])
  })
}

const textOf = (compilation: Compilation, name: string): string | undefined =>
  compilation.getAsset(name)?.source.source().toString()

function readScripts(compilation: Compilation): OutputScript[] {
  return [...compilation.chunks].flatMap((chunk) =>
    [...chunk.files]
      .filter((name) => /\.[cm]?js(?:\?|$)/.test(name))
      .map((name) => ({
        code: textOf(compilation, name) ?? '',
        isInitial: chunk.canBeInitial(),
        map: JSON.parse(textOf(compilation, name.replace(/\?|$/, '.map$&')) ?? 'null') ?? undefined,
      })),
  )
}

export function measureWebpack(compiler: Compiler, request: MeasureRequest, options: CheckedOptions): void {
  const { output } = compiler.options
  compiler.options.devtool = 'hidden-source-map'
  output.sourceMapFilename = '[file].map[query]'
  output.devtoolModuleFilenameTemplate = output.devtoolFallbackModuleFilenameTemplate =
    '[absolute-resource-path]'

  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
    let imports: [string, string][] = []
    compilation.hooks.finishModules.tap(
      PLUGIN_NAME,
      (modules) => void (imports = readImports(compilation, modules)),
    )
    const stage = compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_REPORT
    compilation.hooks.processAssets.tap({ name: PLUGIN_NAME, stage }, () => {
      if (!compiler.options.externalsPresets.node) {
        const build = {
          context: realpathSync(resolve(compiler.context, options.context ?? '.')),
          scripts: readScripts(compilation),
          fileOf: (source: string) => (isAbsolute(source) ? source.replace(/[?*].*/s, '') : undefined),
          imports,
          manifest: textOf(compilation, options.manifest || MANIFEST_NAME),
        }
        writeMeasurement(request, build, options)
      }
      // The app did not ask for these, and must not come to publish them.
      for (const { name } of compilation.getAssets())
        if (/\.map(?:\?|$)/.test(name)) compilation.deleteAsset(name)
    })
  })
}
