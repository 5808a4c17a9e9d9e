/** Follows what a module calls as it loads, through other modules too, to find every import that is read by then. */
import type { Binding } from './export-resolver.js'
import type { ModuleRecord } from './module-record.js'
import { methodKey, type Routine, type VariableUse, type VariableUses } from './variable-uses.js'

/** Modules are known by a key of the caller's choosing. */
export interface CallGraph {
  /** Nothing for a module that calls are not followed into. */
  read(key: string): { record: ModuleRecord; uses: VariableUses } | undefined
  bindingOf(use: ImportUse): Binding | undefined
}

export interface ImportUse {
  /** The module that has the import. */
  holder: string
  request: string
  /** Its variable in `holder`. */
  local: string
  /** The export. There is none where a namespace is used whole. */
  name?: string
}

/** The import that a use of a variable reads, if it is one. */
export function importUsed(
  holder: string,
  { imports }: ModuleRecord,
  { variable, member }: VariableUse,
): ImportUse | undefined {
  const entry = imports.find(({ local }) => local === variable)
  return entry && { holder, request: entry.request, local: variable, name: entry.imported ?? member }
}

export function importsReadAtLoad(reader: string, graph: CallGraph): ImportUse[] {
  const found: ImportUse[] = []
  const entered = new Set<Routine>()
  // Which object a method is called on is not known, so it may be that of any module that the code has touched.
  const touched = new Set([reader])
  const methods = new Set<string>()

  function enter(key: string, routine: Routine | undefined): void {
    if (!routine || entered.has(routine)) return
    entered.add(routine)
    for (const name of routine.methodsCalled) methods.add(name)
    for (const use of routine.uses) follow(key, use)
  }

  function follow(holder: string, use: VariableUse): void {
    const { record } = graph.read(holder)!
    const imported = importUsed(holder, record, use)
    if (imported) found.push(imported)
    const binding = imported ? graph.bindingOf(imported) : { module: holder, variable: use.variable }
    const routines = binding && graph.read(binding.module)?.uses.routines
    if (!routines) return
    touched.add(binding.module)
    if (!use.isCalled) return

    const isNamespace = record.imports.some((entry) => entry.local === use.variable && !entry.imported)
    const callee = routines.get(use.member && !isNamespace ? methodKey(use.member) : binding.variable)
    enter(binding.module, callee)
    for (const variable of callee?.callsParameter ? use.callbacks : [])
      follow(holder, { variable, isCalled: true, callbacks: [] })
  }

  enter(reader, graph.read(reader)?.uses.atLoad)
  for (let count = 0; count < entered.size;) {
    count = entered.size
    for (const key of touched)
      for (const name of methods) enter(key, graph.read(key)!.uses.routines.get(methodKey(name)))
  }
  return found
}
