import type { Compiler, WebpackPluginInstance } from 'webpack'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import { createLocator } from '../../ids/locate.js'
import type { CheckedOptions } from '../../options/options.js'
import { resolveOptions } from '../../options/resolve-options.js'
import { select } from '../../options/selection.js'
import { resourceOf } from '../webpack/graph/resource.js'

const SERVER_COMPONENT_LAYER = 'rsc'
const SCRIPT_OR_DATA = /\.(?:[cm]?[jt]sx?|json|mdx?)$/

/** For the server's builds. It warns of the exposed files that run there, and whose result alone reaches the browser. */
export const serverComponentCheck = (checked: CheckedOptions): WebpackPluginInstance => ({
  apply(compiler: Compiler) {
    const options = resolveOptions(checked, compiler.context, compiler.options.resolve.symlinks !== false)
    const { expose } = select(options)
    const locator = createLocator(options.context)

    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) =>
      compilation.hooks.finishModules.tap(PLUGIN_NAME, (modules) => {
        const files = [...modules]
          .filter(
            ({ layer, buildInfo }) => layer === SERVER_COMPONENT_LAYER && buildInfo?.rsc?.type !== 'client',
          )
          .flatMap((module) => resourceOf(module)?.file ?? [])
          .filter((file) => SCRIPT_OR_DATA.test(file) && expose.matches(file))
          .map((file) => `  ${locator.locate(file).file}`)
        if (files.length === 0) return
        const message = [
          'These exposed files run as server components, or for one, where no override reaches them:',
          ...[...new Set(files)].sort(),
          "Start each component with 'use client', or leave the file out of `expose`.",
        ]
        compilation.warnings.push(new OverridesError(message.join('\n')))
      }),
    )
  },
})
