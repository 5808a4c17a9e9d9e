/** What the `framework` option adds to the outline of an exposed module, on every bundler. */
import { findComponents, writeRebindings, type Editable } from '../analysis/components.js'
import { loadTimeReads } from '../analysis/load-time-reads.js'
import { readModuleRecord } from '../analysis/module-record.js'
import { parse } from '../analysis/parse.js'
import { analyzeScopes } from '../analysis/scopes.js'
import type { Outline } from '../analysis/outline.js'
import type { Program } from '../analysis/syntax-tree.js'
import { findVueComponents, findVueRebindings } from '../analysis/vue-components.js'
import { findInlineTemplate, signatureOf, writeBindings } from '../analysis/vue-state.js'
import { readSource } from '../common/source-text.js'
import type { Options } from '../options/options.js'

/** What Vue's template compiler calls, but for transitions, which are large. Then the everyday composition calls. */
const VUE_NAMES = `
  Fragment createBlock createCommentVNode createElementBlock createElementVNode createSlots createStaticVNode
  createTextVNode createVNode guardReactiveProps isMemoSame isRef mergeDefaults mergeModels mergeProps normalizeClass
  normalizeProps normalizeStyle openBlock renderList renderSlot resolveComponent resolveDirective
  resolveDynamicComponent setBlockTracking toDisplayString toHandlerKey toHandlers unref useModel vModelCheckbox
  vModelDynamic vModelRadio vModelSelect vModelText vShow withCtx withDirectives withKeys withMemo withModifiers
  computed defineComponent h inject markRaw nextTick onBeforeMount onBeforeUnmount onMounted onUnmounted onUpdated
  provide reactive readonly ref shallowRef toRaw toRef toRefs toValue useAttrs useId useSlots useTemplateRef watch
  watchEffect`
  .trim()
  .split(/\s+/)

/** Whether a single-file component's script leaves all that it imports, other than from Vue, to its template. */
function importsOnlyForTemplate(source: string): boolean {
  const [, script] = /<script\b[^>]*\bsetup\b[^>]*>([^]*?)<\/script>/.exec(source) ?? []
  if (script === undefined) return false
  const { program, errors } = parse(script, 'script.ts')
  const { topLevel, globals } = analyzeScopes(program)
  // A name that the script neither declares nor imports may be an auto-import.
  const isUnknown = (name: string): boolean =>
    !(name in globalThis || VUE_NAMES.includes(name) || /^(?:define[A-Z]|withDefaults$)/.test(name))
  return (
    errors.length === 0 &&
    !globals.some(({ identifier }) => isUnknown(identifier.name)) &&
    readModuleRecord(program).imports.every(
      ({ request, local }) => request === 'vue' || !topLevel.get(local)?.references.length,
    )
  )
}

/** @param declare Code for the runtime's function that gives a stand-in. */
type Edit = (code: Editable, declare: string) => void

/**
 * Notes the module's components in its outline, and gives the edit that its code needs.
 * @param request The module's file, with its query.
 */
export function applyFramework(
  outline: Outline,
  program: Program,
  request: string,
  framework: Options['framework'],
): Edit | undefined {
  if (!framework || outline.type !== 'esm') return undefined
  if (framework === 'react') {
    const { exported, rebindings } = findComponents(program, outline.record)
    const reads = loadTimeReads(program, outline.record)
    outline.components = exported
    outline.extended = reads.flatMap(({ request: specifier, use }) => (use === 'extended' ? specifier : []))
    // Every run of the module gets the same context.
    for (const { variable } of rebindings) delete outline.sharedState?.[variable]
    return rebindings.length > 0 ? (code, declare) => writeRebindings(code, rebindings, declare) : undefined
  }
  outline.components = findVueComponents(program, outline.record, request)
  // React is shared in whole, as it cannot be shaken anyway. All of Vue would add 24 kB.
  const vue = outline.dependencies.find(
    ({ request: specifier, kind }) => specifier === 'vue' && kind === 'static',
  )
  const forRuntime = [
    'effectScope',
    'getCurrentInstance',
    'onErrorCaptured',
    'onScopeDispose',
    'onBeforeUpdate',
    'version',
  ]
  if (vue?.names) vue.names = [...new Set([...vue.names, ...VUE_NAMES, ...forRuntime])].sort()

  const [file] = request.split('?')
  const source = file!.endsWith('.vue') ? (readSource(file!) ?? '') : undefined
  const signature = source === undefined ? undefined : signatureOf(source)
  if (outline.components.length > 0 && signature) {
    outline.signature = signature
    outline.onlyTemplateImports = importsOnlyForTemplate(source!)
  }
  const template = signature && findInlineTemplate(program)
  if (template) return (code) => writeBindings(code, template)
  const rebindings = findVueRebindings(program, outline.record, request)
  return rebindings.length > 0 ? (code, declare) => writeRebindings(code, rebindings, declare) : undefined
}
