import type { OutputBundle, PluginContext } from 'rollup'
import type { BundleContents } from '../../../manifest/record/bundled.js'
import type { PlacedSheet } from '../../../manifest/record/cascade.js'
import { STYLE_OR_MARKUP, STYLESHEET } from '../../../options/selection.js'
import type { GraphModule } from '../graph/graph-source.js'
import { realId, resourceOf } from '../module-ids.js'

/** A component's style block ends as a stylesheet does: `?vue&type=style&lang.css`. */
function sheetsInOrder(
  importsOf: (id: string) => readonly string[],
  entries: string[],
  ids: string[],
): PlacedSheet[] {
  const unplaced = new Set(ids.filter((id) => STYLESHEET.test(id)))
  const initial: string[] = []
  const seen = new Set<string>()
  const pending = entries.toReversed()
  while (pending.length > 0 && unplaced.size > 0) {
    const id = pending.pop()!
    if (seen.has(id)) continue
    seen.add(id)
    if (unplaced.delete(id)) initial.push(id)
    else pending.push(...importsOf(id).toReversed())
  }
  return [...initial, ...[...unplaced].sort()].map((id) => ({
    file: resourceOf(realId(id))?.file ?? id,
    isLazy: unplaced.has(id),
  }))
}

/** @param known The graph as far as it has been read, as asking Rolldown again is slow. */
export function bundleContents(
  context: PluginContext,
  bundle: OutputBundle,
  known: ReadonlyMap<string, GraphModule>,
): BundleContents {
  const importsOf = (id: string): readonly string[] =>
    known.get(id)?.imports ?? context.getModuleInfo(id)?.importedIds ?? []
  const outputs = Object.values(bundle)
  const ids = [...context.getModuleIds()]
  const rendered = new Map(
    outputs.flatMap((output) => (output.type === 'chunk' ? Object.entries(output.modules) : [])),
  )
  const entries = outputs.flatMap((output) =>
    output.type === 'chunk' && output.isEntry ? (output.facadeModuleId ?? []) : [],
  )
  return {
    modules: ids.flatMap((id) => {
      const module = rendered.get(id)
      const file = (module?.renderedLength || !id.includes('node_modules')) && resourceOf(realId(id))?.file
      return file ? [[file, module && [...module.renderedExports]]] : []
    }),
    styles: ids.filter((id) => STYLE_OR_MARKUP.test(id)),
    cascade: sheetsInOrder(importsOf, entries, ids),
    css: () =>
      outputs.flatMap((output) =>
        output.type === 'asset' && output.fileName.endsWith('.css')
          ? Buffer.from(output.source).toString()
          : [],
      ),
  }
}
