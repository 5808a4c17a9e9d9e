import type { Chunk, Compilation, Module } from 'webpack'
import { parse } from '../../../analysis/parse.js'
import { walk } from '../../../analysis/syntax-tree.js'
import type { BundleContents } from '../../../manifest/record/bundled.js'
import { STYLE_OR_MARKUP, STYLE_QUERY, STYLESHEET } from '../../../options/selection.js'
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

const isSheet = (module: Module, file: string): boolean =>
  STYLESHEET.test(file) || (/\.(?:vue|svelte)$/.test(file) && STYLE_QUERY.test(module.identifier()))

/** The lower it is, the earlier the module runs among those of the chunk's entry. */
function runOrderOf(module: Module, chunk: Chunk): number | undefined {
  const [group] = chunk.groupsIterable
  return group?.getModulePostOrderIndex?.(module) ?? undefined
}

export function bundleContents(compilation: Compilation): BundleContents {
  const { chunks, chunkGraph, moduleGraph } = compilation
  const modules: BundleContents['modules'] = []
  const styles = new Map<Module, string>()
  const sheets: { file: string; isLazy: boolean; order?: number }[] = []
  for (const chunk of chunks) {
    const runtime = typeof chunk.runtime === 'string' ? chunk.runtime : [...(chunk.runtime ?? [])]
    for (const outer of chunkGraph.getChunkModulesIterable(chunk)) {
      for (const module of (outer as { modules?: Module[] }).modules ?? [outer]) {
        // Extracted CSS is a module with no resource.
        const file =
          resourceOf(module)?.file ?? (module.type.startsWith('css') ? module.nameForCondition() : undefined)
        if (!file) continue
        if (STYLE_OR_MARKUP.test(file)) styles.set(module, file)
        if (isSheet(module, file))
          sheets.push({ file, isLazy: !chunk.canBeInitial(), order: runOrderOf(module, chunk) })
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
  const isOrderKnown = sheets.every(({ order }) => order !== undefined)
  const cascade = isOrderKnown ? sheets.sort((a, b) => a.order! - b.order!) : []
  return { modules, styles: [...styles.values()], cascade, css }
}
