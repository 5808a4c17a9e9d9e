import type { Compilation, Module } from 'webpack'
import { parse } from '../../../analysis/parse.js'
import { walk } from '../../../analysis/syntax-tree.js'
import type { BundleContents } from '../../../manifest/record/bundled.js'
import { STYLE_OR_MARKUP } from '../../../options/selection.js'
import { keptExports } from '../graph/module-exports.js'
import { resourceOf } from '../graph/resource.js'

/** With style-loader, a stylesheet is a string in css-loader's module. */
function stringsIn(module: Module): string[] {
  const strings: string[] = []
  walk(parse(module.originalSource()?.source().toString() ?? '').program, (node) => {
    if (node.type === 'TemplateElement') strings.push(node.value.cooked ?? '')
    else if (node.type === 'Literal' && typeof node.value === 'string' && node.value.includes('{'))
      strings.push(node.value)
  })
  return strings
}

export function bundleContents(compilation: Compilation): BundleContents {
  const { chunks, chunkGraph, moduleGraph } = compilation
  const modules: BundleContents['modules'] = []
  const styles = new Map<Module, string>()
  for (const chunk of chunks) {
    const runtime = typeof chunk.runtime === 'string' ? chunk.runtime : [...(chunk.runtime ?? [])]
    for (const outer of chunkGraph.getChunkModulesIterable(chunk)) {
      for (const module of (outer as { modules?: Module[] }).modules ?? [outer]) {
        // Extracted CSS is a module with no resource.
        const file =
          resourceOf(module)?.file ?? (module.type.startsWith('css') ? module.nameForCondition() : undefined)
        if (!file) continue
        if (STYLE_OR_MARKUP.test(file)) styles.set(module, file)
        const isInstalled = file.includes('node_modules')
        modules.push([file, isInstalled ? keptExports(moduleGraph, module, runtime) : undefined])
      }
    }
  }
  const css = (): string[] => [
    ...compilation
      .getAssets()
      .flatMap(({ name, source }) => (/\.css(?:\?|$)/.test(name) ? source.source().toString() : [])),
    ...[...styles.keys()].filter(({ type }) => type.startsWith('javascript')).flatMap(stringsIn),
  ]
  return { modules, styles: [...styles.values()], css }
}
