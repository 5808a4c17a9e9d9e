/** Writes the code of src/compiler/script-host that one script needs. */
import type * as parts from '../script-host/parts.js'
import type { Parts, ScriptData, UnitData } from '../script-host/script-data.js'

/** scripts/build-script-host.js makes this. */
declare const SCRIPT_HOST: {
  /** The minified top-level declarations, in order, each with the names of the others that it uses. */
  declarations: { name: string; code: string; uses: string[] }[]
  /** The name of each export's declaration. */
  exports: Record<string, string>
  scopeMembers: string[]
  /** The runtime's layers, each as an expression that gives its installer. */
  layers: Record<string, string>
}

export const layerCode = (name: string): string => SCRIPT_HOST.layers[name]!

export type UnitSettings = Omit<UnitData, 'run'>

export interface Contents extends Pick<
  ScriptData,
  'importers' | 'rows' | 'components' | 'preload' | 'styles' | 'stylePlaces'
> {
  overrides: UnitSettings[]
  /** What the code names of its `Scope`. */
  scopeNames: string[]
  readsMembers: boolean
  stack: boolean
  framework?: string
}

/** TypeScript checks here that parts.ts exports every part, with its type. */
type PartName<Exported extends Parts = typeof parts> = keyof Exported

function partsFor({ overrides, preload, styles, stylePlaces, ...contents }: Contents): PartName[] {
  const framework = overrides.length > 0 && contents.framework
  // With `live: 'preview'`, only a preview keeps state, and a script that replaces no component needs no layer.
  const keeps = !contents.rows && framework
  const guards = contents.components && framework
  const hasAppNames = styles.flat().some(Array.isArray)
  const hasPlaces = stylePlaces.some(Boolean)
  const isNeeded: Record<PartName, boolean> = {
    members: contents.readsMembers,
    addUnlisted: !!contents.importers,
    preloadChunks: preload.length > 0,
    findSplitState: overrides.some((unit) => unit.state),
    adapt: overrides.some((unit) => unit.as),
    pausable: overrides.some((unit) => unit.canPause),
    passStaticsOn: overrides.some((unit) => unit.isWrapper),
    stacked: contents.stack,
    warnOfHydration: overrides.some((unit) => !unit.hasComponents),
    addStyles: styles.length > 0,
    styleTexts: styles.length > 0,
    addStylesSoon: hasAppNames || hasPlaces,
    renderAppName: hasAppNames,
    placeOfModule: hasPlaces,
    watchRun: !!framework,
    addRows: !!contents.rows,
    addComponents: !!contents.components,
    keepReact: keeps === 'react',
    keepVue: keeps === 'vue',
    guardReact: guards === 'react',
    guardVue: guards === 'vue',
  }
  return (Object.keys(isNeeded) as PartName[]).filter((name) => isNeeded[name])
}

/** The code that declares those exports. */
function declare(exported: string[]): string {
  const { declarations, exports } = SCRIPT_HOST
  const needed = new Set(exported.map((name) => exports[name]))
  for (const name of needed)
    declarations.find((other) => other.name === name)!.uses.forEach((used) => needed.add(used))
  return declarations.flatMap(({ name, code }) => (needed.has(name) ? code : [])).join('')
}

/** An expression: the function that applies a script's data. None of its names is in scope of the overrides. */
export function emitHost(contents: Contents): string {
  const { exports, scopeMembers } = SCRIPT_HOST
  const needed = partsFor(contents)
  const members = scopeMembers.filter((name) => contents.scopeNames.includes(name))
  const fields = (names: string[]): string => names.map((name) => `${name}:${exports[name]},`).join('')
  const call = `${exports.applyScript}({...data,${fields(needed)}scope:{${fields(members)}}})`
  return `(data=>{"use strict";${declare(['applyScript', ...needed, ...members])}${call}})`
}
