/** Chooses what to do with each module that the hook's filter lets through. */
import type Remapping from '@jridgewell/remapping'
import { PLUGIN_NAME } from '../../../common/errors.js'
import { onFirstUse } from '../../../common/on-first-use.js'
import { readSource } from '../../../common/source-text.js'
import { realId, resourceOf } from '../module-ids.js'
import { nonScriptKind } from '../module-kinds.js'
import type { RewriteSummary } from '../rewrite-summary.js'
import { ModuleRewriter } from './module-rewriter.js'
import { anyOutput, type Compiled, type Setup } from '../setup.js'

const remapping = onFirstUse<typeof Remapping>('@jridgewell/remapping')

export interface Transformed {
  code: string
  map: string | { mappings: '' }
  meta: Record<string, RewriteSummary>
  moduleSideEffects?: true
  moduleType?: string
}

export interface Task {
  id: string
  code: string
  isEntry: boolean
  /** Only `shared` leads to it. */
  isOnlyShared?: boolean
  /** What other plugins, and our own earlier step, have noted of it. */
  meta?: Record<string, unknown>
  /** Rolldown's word for its language. */
  moduleType?: string
}

/** Rewrites that outlive one build, by module ID, each with all that it was made from. */
export type RewriteCache = Map<string, { inputs: unknown[]; result: Transformed | undefined }>

function exposedKind(id: string, { selection }: Setup): 'script' | 'json' | undefined {
  const resource = resourceOf(id)
  if (!resource || !selection.expose.matches(resource.file)) return undefined
  const kind = nonScriptKind(resource) ?? 'script'
  return kind === 'script' || kind === 'json' ? kind : undefined
}

const wantsMap = (setup: Setup): boolean => anyOutput(setup, ({ sourcemap }) => sourcemap)

function finish(
  rewriter: ModuleRewriter,
  { meta }: Task,
  setup: Setup,
  compiled?: Compiled,
): Transformed | undefined {
  const result = rewriter.result(wantsMap(setup))
  if (!result) return undefined
  const { code, map } = result
  return {
    code,
    map:
      compiled && typeof map === 'string'
        ? remapping()([map, compiled.map] as never, () => null).toString()
        : map,
    meta: { [PLUGIN_NAME]: { ...(meta?.[PLUGIN_NAME] as RewriteSummary | undefined), ...rewriter.summary } },
    // Its last statement sets variables that may belong to a generated module.
    moduleSideEffects: rewriter.summary.exposed && true,
    moduleType: rewriter.summary.exposed?.form === 'json' ? 'js' : compiled?.moduleType,
  }
}

/** The step just before @rollup/plugin-commonjs. */
export function transformCommonjs(task: Task, setup: Setup): Transformed | undefined {
  const rewriter = new ModuleRewriter(task.id, task.code, setup)
  if (exposedKind(task.id, setup) === 'script' && rewriter.isCommonjs()) rewriter.exposeCommonjs()
  return finish(rewriter, task, setup)
}

function rewriteModule(
  task: Task,
  setup: Setup,
  kind: ReturnType<typeof exposedKind>,
  compiled: Compiled | undefined,
): Transformed | undefined {
  const { id, meta } = task
  const isProxy = realId(id) !== id
  const rewriter = new ModuleRewriter(id, compiled?.code ?? task.code, setup)
  const converted = (meta?.commonjs as { isCommonJS?: boolean | string } | undefined)?.isCommonJS
  const isWrapped = (meta?.[PLUGIN_NAME] as RewriteSummary | undefined)?.exposed?.form === 'commonjs'

  if (isProxy) {
    if (kind === 'script' && /\?commonjs-(?:es-import|entry)$/.test(id)) rewriter.followCommonjs()
  } else if (kind === 'json') {
    rewriter.exposeJson()
  } else if (kind && converted && isWrapped) {
    rewriter.followCommonjs()
  } else if (kind && (isWrapped || rewriter.isCommonjs())) {
    if (setup.bundler === 'rolldown') rewriter.exposeCommonjs()
    else if (setup.bundler === 'browser')
      rewriter.refuse("it is CommonJS, which Vite's dev server cannot serve. Make it an ES module")
    else rewriter.refuse('it is CommonJS, and no plugin converts it. Make @rollup/plugin-commonjs include it')
  } else if (kind) {
    rewriter.exposeEsm()
  } else if (task.isOnlyShared && !converted && !id.startsWith('\0')) {
    rewriter.deferUntilAsked()
  }
  // The proxy in front of a CommonJS entry is the entry.
  if (task.isEntry && !converted) rewriter.markEntry()
  return finish(rewriter, task, setup, compiled)
}

export async function transformModule(
  task: Task,
  setup: Setup,
  cache?: RewriteCache,
): Promise<Transformed | undefined> {
  const { id, code, isEntry, moduleType, meta } = task
  const kind = exposedKind(realId(id), setup)
  const compiled = kind === 'script' ? await setup.compile?.(id, code, moduleType) : undefined
  if (!cache || kind !== 'script' || realId(id) !== id) return rewriteModule(task, setup, kind, compiled)

  // The file's hash is of its text as written, which can change while the code does not.
  const source = readSource(resourceOf(id)!.file)
  const inputs = [
    code,
    compiled?.code,
    source,
    isEntry,
    wantsMap(setup),
    setup.bundler,
    setup.options.context,
  ]
  const known = cache.get(id)
  if (known?.inputs.every((input, at) => input === inputs[at])) return known.result

  const result = rewriteModule(task, setup, kind, compiled)
  // Other rewrites depend on other files too: on a package's `type`, on what another plugin has made, or on assets.
  const outline = result?.meta[PLUGIN_NAME]!.exposed?.outline
  const isConverted = (meta?.commonjs as { isCommonJS?: unknown } | undefined)?.isCommonJS
  if (outline?.type === 'esm' && outline.exports.length > 0 && !isConverted && !code.includes('new URL('))
    cache.set(id, { inputs, result })
  return result
}
