/** Hands the plugin's own modules to the bundler. */
import { OverridesError } from '../../../common/errors.js'
import { FALLBACK_EXPORT, importOf, requireDefault } from '../js-text.js'
import { LINK, describeModule, ownerOf } from '../module-ids.js'
import type { Setup } from '../setup.js'
import type { Plan } from './plan.js'

/** What takes the place of the package's link file, through which app code finds its own runtime. */
export const linkCode = (id: string, { bundler }: Setup): string =>
  id.endsWith('.cjs')
    ? `exports.linked = ${requireDefault(LINK, bundler === 'rolldown')};`
    : `${importOf(LINK, 'linked')} export { linked };`

/** Another plugin may load an exposed module only to look at it. That is no fault unless it reaches a chunk. */
const UNPLANNED =
  'export var run, early, declare; export default 0; throw Error("This module was never planned");'

export function generatedModule(id: string, plan: Plan | undefined) {
  const code = plan?.generated.get(id) ?? UNPLANNED
  return {
    code,
    map: { mappings: '' },
    moduleSideEffects: true,
    moduleType: 'js',
    // Always given, as another plugin may have set it for every module.
    syntheticNamedExports: code.includes(FALLBACK_EXPORT) && FALLBACK_EXPORT,
  } as const
}

export function refuseUnplanned(moduleIds: string[], { generated }: Plan, { options, locator }: Setup): void {
  const { context } = options
  const [late] = moduleIds.flatMap((id) => (generated.has(id) ? [] : (ownerOf(id, context) ?? [])))
  if (!late) return
  throw new OverridesError(
    `${describeModule(late, locator)} cannot be exposed: it joined the build after all the other modules had loaded. ` +
      'Import it, emit its chunk in `buildStart`, or leave the file out of `expose`.',
  )
}
