/**
 * An image or a font can be replaced once an exposed module imports it. A module is transformed before all of its
 * importers are known, so the asset itself stays as it is, and exposed modules import a stand-in for it.
 */
import type { ModuleInfo, PluginContext, ResolveIdHook } from 'rollup'
import { JSON_OUTLINE } from '../../../analysis/outline.js'
import { parse } from '../../../analysis/parse.js'
import { stringValue, walk } from '../../../analysis/syntax-tree.js'
import { ASSET_REQUEST } from '../../../common/asset-types.js'
import { PLUGIN_NAME } from '../../../common/errors.js'
import { STYLE_OR_MARKUP, STYLE_QUERY } from '../../../options/selection.js'
import { importOf } from '../js-text.js'
import { ASSET_STAND_IN, assetBehind, directSpecifier, generatedId, resourceOf } from '../module-ids.js'
import type { Setup } from '../setup.js'
import type { Transformed } from '../transform/transform.js'

export const STAND_INS = new RegExp(`^${ASSET_STAND_IN}`)

/** A plugin may make a component or markup of an SVG file, which a URL cannot replace. */
function givesUrl({ code, exports }: ModuleInfo): boolean {
  let isUrl = !exports?.some((name) => name !== 'default') && !code?.trimStart().startsWith('import ')
  walk(parse(code ?? '').program, (node) => {
    if (/Function|Class|Object|JSX/.test(node.type) || stringValue(node)?.trimStart().startsWith('<'))
      isUrl = false
    return isUrl
  })
  return isUrl
}

export async function resolveAsset(
  context: PluginContext,
  { selection }: Setup,
  ...[specifier, importer = '', options]: Parameters<ResolveIdHook>
): Promise<string | null> {
  const { file, query = '' } = resourceOf(importer) ?? {}
  if (!file || !selection.expose.matches(file) || STYLE_OR_MARKUP.test(file) || STYLE_QUERY.test(query))
    return null
  const target = await context.resolve(specifier, importer, { ...options, skipSelf: true })
  if (!target || target.external || !resourceOf(target.id) || !ASSET_REQUEST.test(target.id)) return null
  if (assetBehind(target.id)) return target.id
  // If it cannot be loaded, the bundler says why when it tries.
  const module = await context.load(target).catch(() => undefined)
  // On Rolldown, `require()` gives the URL itself, which an ES module cannot.
  const isRequired = (options as { kind?: string }).kind === 'require-call'
  return module && !isRequired && givesUrl(module) ? ASSET_STAND_IN + target.id : null
}

/** It is exposed as JSON is: as one value. */
export function standInModule(id: string, { options }: Setup): Transformed {
  const code = [
    importOf(generatedId('head', id, options.context), 'run'),
    importOf(directSpecifier(assetBehind(id)!), 'url'),
    'var shown; export { shown as default };',
    'run(function (module) { module.exports = url }, (value) => { shown = value });',
  ].join('\n')
  return {
    code,
    map: { mappings: '' },
    meta: { [PLUGIN_NAME]: { exposed: { form: 'json', hash: '', outline: JSON_OUTLINE } } },
    moduleSideEffects: true,
    moduleType: 'js',
  }
}
