import type { OutputBundle, PluginContext } from 'rollup'
import type { BundleContents } from '../../../manifest/record/bundled.js'
import { STYLE_OR_MARKUP } from '../../../options/selection.js'
import { realId, resourceOf } from '../module-ids.js'

export function bundleContents(context: PluginContext, bundle: OutputBundle): BundleContents {
  const outputs = Object.values(bundle)
  const ids = [...context.getModuleIds()]
  const rendered = new Map(
    outputs.flatMap((output) => (output.type === 'chunk' ? Object.entries(output.modules) : [])),
  )
  return {
    modules: ids.flatMap((id) => {
      const module = rendered.get(id)
      const file = (module?.renderedLength || !id.includes('node_modules')) && resourceOf(realId(id))?.file
      return file ? [[file, module && [...module.renderedExports]]] : []
    }),
    styles: ids.filter((id) => STYLE_OR_MARKUP.test(id)),
    css: () =>
      outputs.flatMap((output) =>
        output.type === 'asset' && output.fileName.endsWith('.css')
          ? Buffer.from(output.source).toString()
          : [],
      ),
  }
}
