/**
 * Fits the generated modules into a config that splits chunks by hand. Left to the bundler, the runtime goes to the
 * first such chunk that imports it. That makes a lazy chunk load at the start, and a cycle of chunks fail.
 */
import type { CodeSplittingGroup } from 'rolldown'
import type { GetManualChunk, OutputOptions, PluginContext } from 'rollup'
import { escapeRegExp } from '../../../ids/locate.js'
import { closure } from '../../../common/closure.js'
import { importersOf } from '../graph/traverse.js'
import { GENERATED, RUNTIME, ownerOf } from '../module-ids.js'
import { groupsOption, type OutputSettings, type Setup } from '../setup.js'
import type { Plan } from './plan.js'

const RUNTIME_CHUNK = 'overrides-runtime'
/** Of @rollup/plugin-commonjs. Exposed CommonJS can need it where the app did not, so it goes with the runtime. */
const COMMONJS_HELPERS = '\0commonjsHelpers.js'

interface Splitting {
  groups?: CodeSplittingGroup[]
  includeDependenciesRecursively?: boolean
}
type ChunkingContext = Parameters<Exclude<CodeSplittingGroup['name'], string>>[1]

/** The app's modules that lead to the runtime, and so would take it into their chunk. */
function runtimeUsers({ modules }: Plan): string[] {
  const rewritten = [...modules.values()].flatMap(({ id, exposed, entryForm }) =>
    exposed || entryForm ? id : [],
  )
  return [...closure(rewritten, importersOf(modules))]
}

/** What is known when the bundler asks for a module's chunk. Rolldown takes its output options before there is a plan. */
interface Lookups {
  plan(): Plan
  ownerOf(id: string): string | undefined
}

/** The config's own function never sees a generated module. Each goes with the module that it was written for. */
function withFunction(chunkOf: GetManualChunk, { plan, ownerOf }: Lookups): GetManualChunk {
  return (id, context) => {
    if (id === RUNTIME || (id === COMMONJS_HELPERS && !chunkOf(id, context)))
      return runtimeUsers(plan()).some((user) => chunkOf(user, context)) ? RUNTIME_CHUNK : null
    const asked = GENERATED.test(id) ? ownerOf(id) : id
    return asked === undefined ? null : chunkOf(asked, context)
  }
}

/** For Rollup's lists of requests, which take the other generated modules along as imports. */
export async function addRuntimeToLists(
  lists: Record<string, string[]>,
  context: PluginContext,
  plan: Plan,
): Promise<void> {
  const requests = Object.values(lists).flat()
  if (requests.length === 0) return
  const listed = await Promise.all(
    requests.map((request) => context.resolve(request, undefined, { isEntry: true })),
  )
  const users = new Set(runtimeUsers(plan))
  if (listed.some((target) => target && users.has(target.id)))
    lists[RUNTIME_CHUNK] =
      plan.modules.has(COMMONJS_HELPERS) && !requests.includes(COMMONJS_HELPERS)
        ? [RUNTIME, COMMONJS_HELPERS]
        : [RUNTIME]
}

function withGroups(splitting: Splitting, { plan, ownerOf }: Lookups): Splitting {
  const groups = splitting.groups!
  const nameIn = ({ test, name }: CodeSplittingGroup, id: string, context: ChunkingContext) => {
    const matches = typeof test === 'function' ? test(id) : !test || id.search(test) >= 0
    if (!matches) return null
    return typeof name === 'function' ? name(id, context) : name
  }
  const runtime: CodeSplittingGroup = {
    test: new RegExp(`${escapeRegExp(RUNTIME.slice(1))}$`),
    name: (_, context) =>
      runtimeUsers(plan()).some((user) => groups.some((group) => nameIn(group, user, context)))
        ? RUNTIME_CHUNK
        : null,
    priority: Math.max(0, ...groups.map(({ priority = 0 }) => priority)) + 1,
    minSize: 0,
    minShareCount: 1,
    minModuleSize: 0,
  }
  // Otherwise a group takes them along as imports, and its test can stay out of JavaScript.
  const following = (group: CodeSplittingGroup): CodeSplittingGroup =>
    (group.includeDependenciesRecursively ?? splitting.includeDependenciesRecursively ?? true)
      ? group
      : { ...group, test: undefined, name: (id, context) => nameIn(group, ownerOf(id) ?? id, context) }
  return { ...splitting, groups: [runtime, ...groups.map(following)] }
}

export function placeGeneratedModules(
  output: OutputOptions,
  { bundler, options }: Setup,
  plan: () => Plan,
): OutputOptions | null {
  const lookups: Lookups = { plan, ownerOf: (id) => ownerOf(id, options.context) }
  const { manualChunks, ...rest } = output
  const settings: OutputSettings = output
  const option = groupsOption(settings)
  if (option) return { ...output, [option]: withGroups(settings[option] as Splitting, lookups) }
  if (!manualChunks || settings.codeSplitting === false) return null
  // A copy, for `addRuntimeToLists` to change.
  if (typeof manualChunks !== 'function') return { ...output, manualChunks: { ...manualChunks } }
  if (bundler === 'rollup') return { ...output, manualChunks: withFunction(manualChunks, lookups) }
  // Rolldown makes one group of the function, and a group takes its imports along unless another has priority.
  const group = { name: withFunction(manualChunks, lookups) } as unknown as CodeSplittingGroup
  return { ...rest, codeSplitting: withGroups({ groups: [group] }, lookups) } as OutputOptions
}
