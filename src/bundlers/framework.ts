/** What the `framework` option adds to the outline of an exposed module, on every bundler. */
import { calleeName, findComponents, type Rebinding } from '../analysis/components.js'
import type { Outline } from '../analysis/outline.js'
import type { Node, Program } from '../analysis/syntax-tree.js'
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

function isVueComponent(node: Node | null | undefined): boolean {
  if (node?.type !== 'ObjectExpression') return !!node && /^_?defineComponent$/.test(calleeName(node))
  return node.properties.some(
    (member) =>
      'key' in member &&
      member.key.type === 'Identifier' &&
      /^(?:setup|render|template)$/.test(member.key.name),
  )
}

function findVueComponents(program: Program, { record }: Outline, request: string): string[] {
  // A single-file component's blocks are modules too, and its main module puts them together.
  if (/\.vue(?:\?|$)/.test(request)) return /[?&]type=/.test(request) ? [] : ['default']
  const values = new Map<string, Node | null>()
  let byDefault: Node | undefined
  for (const statement of program.body) {
    const node = (('declaration' in statement && statement.declaration) || statement) as Node
    if (statement.type === 'ExportDefaultDeclaration') byDefault = node
    if (node.type !== 'VariableDeclaration') continue
    for (const { id, init } of node.declarations) if (id.type === 'Identifier') values.set(id.name, init)
  }
  const defaultValue = byDefault?.type === 'Identifier' ? values.get(byDefault.name) : byDefault
  return record.localExports
    .filter(({ local }) => isVueComponent(local ? values.get(local) : defaultValue))
    .map(({ exported }) => exported)
}

/**
 * Notes the module's components in its outline, and gives the edits that its code needs.
 * @param request The module's file, with its query.
 */
export function applyFramework(
  outline: Outline,
  program: Program,
  request: string,
  framework: Options['framework'],
): Rebinding[] {
  if (!framework || outline.type !== 'esm') return []
  if (framework === 'react') {
    const { exported, rebindings } = findComponents(program, outline.record)
    outline.components = exported
    // Every run of the module gets the same context.
    for (const { variable } of rebindings) delete outline.sharedState?.[variable]
    return rebindings
  }
  outline.components = findVueComponents(program, outline, request)
  // React is shared in whole, as it cannot be shaken anyway. All of Vue would add 24 kB.
  const vue = outline.dependencies.find(
    ({ request: specifier, kind }) => specifier === 'vue' && kind === 'static',
  )
  const forRuntime = ['effectScope', 'getCurrentInstance', 'onErrorCaptured', 'onScopeDispose']
  if (vue?.names) vue.names = [...new Set([...vue.names, ...VUE_NAMES, ...forRuntime])].sort()
  return []
}
