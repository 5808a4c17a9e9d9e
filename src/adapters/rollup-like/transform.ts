/** Chooses what to do with each module that the hook's filter lets through. */
import remapping from '@jridgewell/remapping'
import { PLUGIN_NAME } from '../../core/errors.js'
import { realId, resourceOf } from './module-ids.js'
import { nonScriptKind } from './module-kinds.js'
import type { Notes } from './notes.js'
import { Rewrite } from './rewrite.js'
import type { Setup } from './setup.js'

export interface Transformed {
  code: string
  map: string | { mappings: '' }
  meta: Record<string, Notes>
  moduleSideEffects?: true
  moduleType?: string
}

export interface Compiled {
  code: string
  map: object
  moduleType: string
}

export interface Task {
  id: string
  code: string
  isEntry: boolean
  /** Only `shared` leads to it. */
  isExtra?: boolean
  /** What other plugins, and our own earlier step, have noted of it. */
  meta?: Record<string, unknown>
  withMap: boolean
  /** Gives JavaScript, where the bundler compiles TypeScript and JSX only after its plugins have run. */
  compile?(): Promise<Compiled | undefined>
}

function exposedKind(id: string, { selection }: Setup): 'script' | 'json' | undefined {
  const resource = resourceOf(id)
  if (!resource || !selection.expose.matches(resource.file)) return undefined
  const kind = nonScriptKind(resource) ?? 'script'
  return kind === 'script' || kind === 'json' ? kind : undefined
}

function finish(rewrite: Rewrite, { withMap, meta }: Task, compiled?: Compiled): Transformed | undefined {
  const result = rewrite.result(withMap)
  if (!result) return undefined
  const { code, map } = result
  return {
    code,
    map:
      compiled && typeof map === 'string'
        ? remapping([map, compiled.map] as never, () => null).toString()
        : map,
    meta: { [PLUGIN_NAME]: { ...(meta?.[PLUGIN_NAME] as Notes | undefined), ...rewrite.notes } },
    // Its last statement sets variables that may belong to a generated module.
    moduleSideEffects: rewrite.notes.exposed && true,
    moduleType: rewrite.notes.exposed?.form === 'json' ? 'js' : compiled?.moduleType,
  }
}

/** The step just before @rollup/plugin-commonjs. */
export function transformCommonjs(task: Task, setup: Setup): Transformed | undefined {
  const rewrite = new Rewrite(task.id, task.code, setup)
  if (exposedKind(task.id, setup) === 'script' && rewrite.isCommonjs()) rewrite.exposeCommonjs()
  return finish(rewrite, task)
}

export async function transformModule(task: Task, setup: Setup): Promise<Transformed | undefined> {
  const { id, meta } = task
  const isProxy = realId(id) !== id
  const kind = exposedKind(realId(id), setup)
  const compiled = kind === 'script' ? await task.compile?.() : undefined
  const rewrite = new Rewrite(id, compiled?.code ?? task.code, setup)
  const converted = (meta?.commonjs as { isCommonJS?: boolean | string } | undefined)?.isCommonJS
  const isWrapped = (meta?.[PLUGIN_NAME] as Notes | undefined)?.exposed?.form === 'commonjs'

  if (isProxy) {
    if (kind === 'script' && /\?commonjs-(?:es-import|entry)$/.test(id)) rewrite.followCommonjs()
  } else if (kind === 'json') {
    rewrite.exposeJson()
  } else if (kind && converted && isWrapped) {
    rewrite.followCommonjs()
  } else if (kind && (isWrapped || rewrite.isCommonjs())) {
    if (setup.bundler === 'rolldown') rewrite.exposeCommonjs()
    else if (setup.bundler === 'browser')
      rewrite.refuse("it is CommonJS, which Vite's dev server cannot serve. Make it an ES module")
    else rewrite.refuse('it is CommonJS, and no plugin converts it. Make @rollup/plugin-commonjs include it')
  } else if (kind) {
    rewrite.exposeEsm()
  } else if (task.isExtra && !converted && !id.startsWith('\0')) {
    rewrite.deferUntilAsked()
  }
  // The proxy in front of a CommonJS entry is the entry.
  if (task.isEntry && !converted) rewrite.markEntry()
  return finish(rewrite, task, compiled)
}
