/** The app's module graph as it would be without our generated modules, whichever bundler it comes from. */
import { dirname, resolve } from 'node:path'
import type { Dependency } from '../../../analysis/dependencies.js'
import { remember } from '../../../common/remember.js'
import { realId, resourceOf } from '../module-ids.js'
import type { Notes } from '../transform/notes.js'

export interface GraphModule {
  id: string
  /** In order. It holds what the module requires, too. */
  imports: string[]
  dynamicImports: string[]
  isEntry: boolean
  /** `wrapped` is CommonJS that @rollup/plugin-commonjs has put in a function, exported as `__require`. */
  format: 'esm' | 'commonjs' | 'wrapped' | 'external'
  notes: Notes
  /** Its export names, with a `*` if it has `export *`, where the bundler lists them. */
  exports?: string[]
  /** The file that it was made from, if its ID does not tell. */
  source?: string
  /** After the app's transforms. */
  code(): string
}

export type Resolver = (
  request: string,
  importer: string,
  kind: Dependency['kind'],
) => Promise<string | undefined>

/** What a bundler must offer for a plan to be made. */
export interface GraphSource {
  /** By ID. `explore` fills it. */
  modules: Map<string, GraphModule>
  resolve: Resolver
  /** Ends when every module of the app is known. */
  explore(): Promise<void>
  /** Adds a module that the app may not import, and all that it leads to. */
  add(request: string, importer: string): Promise<string | undefined>
}

const ENDING = /^(?:[\\/]index)?\.[cm]?[jt]sx?$/

/** The module that a request leads to. A relative one seldom needs the bundler's resolver. */
export function createTargetFinder({ modules, resolve: resolver }: GraphSource): Resolver {
  const known = new Map<string, Promise<string | undefined>>()
  return async (request, importer, kind) => {
    const { imports, dynamicImports } = modules.get(importer)!
    const targets = new Set([...imports, ...dynamicImports].map(realId))
    const folder = dirname(resourceOf(importer)?.file ?? importer)
    if (/^\.\.?\//.test(request)) {
      const stem = resolve(folder, request)
      if (targets.has(stem)) return stem
      const matches = [...targets].filter((id) => id.startsWith(stem) && ENDING.test(id.slice(stem.length)))
      if (matches.length === 1) return matches[0]
    }
    const key = `${kind === 'require'} ${folder} ${request}`
    // The bundler leaves an import that it cannot resolve as it is written.
    const id = realId((await remember(known, key, () => resolver(request, importer, kind))) ?? request)
    return targets.has(id) ? id : undefined
  }
}

/** The modules that importing `root` runs, in the order that they run. */
export function runOrder(
  modules: ReadonlyMap<string, GraphModule>,
  root: string,
  isDone: (id: string) => boolean = () => false,
): string[] {
  const order: string[] = []
  const seen = new Set([root])
  const trail = isDone(root) ? [] : [{ id: root, next: 0 }]
  for (let step; (step = trail.at(-1));) {
    const id = modules.get(step.id)!.imports[step.next++]
    if (id === undefined) order.push(trail.pop()!.id)
    else if (!seen.has(id) && !isDone(id)) {
      seen.add(id)
      trail.push({ id, next: 0 })
    }
  }
  return order
}

/** The given nodes and all that `next` leads to from them. */
export function closure(roots: Iterable<string>, next: (id: string) => Iterable<string>): Set<string> {
  const found = new Set(roots)
  for (const id of found) for (const other of next(id)) found.add(other)
  return found
}

export function importersOf(modules: ReadonlyMap<string, GraphModule>): (id: string) => string[] {
  const importers = new Map<string, string[]>()
  for (const { id, imports } of modules.values()) {
    for (const target of imports) {
      const list = importers.get(target)
      if (list) list.push(id)
      else importers.set(target, [id])
    }
  }
  return (id) => importers.get(id) ?? []
}
