/** What the compiler writes into a script, for the host that the script carries with it. */
import type { Exports, Factory, ReadImport, Require, Runtime, StyleRoot } from '../../runtime/api.js'
import type { KeepsState, Mounted } from '../../runtime/live/react/state-keeper.js'
import type { ScriptLoad } from '../../runtime/script-load.js'
import type { AddImports } from '../../runtime/core/unlisted.js'
import type { Core, Internals } from '../../runtime/core/contract.js'
import type { Row, Table } from '../../runtime/core/table.js'
import type { Members } from './members.js'
import type { ForkState } from './split-state.js'

/** One run of a file. */
export interface Instance {
  exports: Exports
  ended?: Promise<void> | void
  dependOn?(id: string): void
  /** A runtime with the `framework` option gives this, and asks for the rest. */
  declare?: Scope['declare']
  threw?: Blame
  isOnServer?: boolean
  signature?: string[]
  ownNames?: string[]
}

/** What compiled code calls. */
export interface Scope {
  module: Instance
  exports: Exports
  /** Stands for the bare `require` and `import.meta` of the source. */
  require: (specifier: string) => never
  meta: { url: string; env: object }
  global: typeof globalThis
  get: Require
  /** The same, where some of the names are members of a trimmed namespace. */
  getMembers(id: string, names: string[]): Exports
  /** Tells the runtime that this module depends on another that it does not import itself. */
  follow(id: string): void
  helper(file: string): Exports
  loadHelper(file: string): Promise<Exports>
  define(getters: Record<string, () => unknown>): void
  star(namespace: Exports): void
  /** Exports those names of each namespace, before it is there. */
  starNames(sources: [getNamespace: () => Exports, names: string[]][]): void
  /** Stands for an import until its turn comes, and asks for the module only if a cycle reads from it sooner. */
  early(get: () => Exports, id?: string): Exports
  /** It is there if the bundle wants the unit's exports now, and will run it later. */
  readEarly?: ReadImport
  /** Passes on the value of an assignment to an export, for bundlers whose importers hold a copy. */
  changed<T>(value: T): T
  /** Marks exports that will be assigned later, or the runtime would take them for left out. */
  reserve(names: string[]): void
  /** For a namespace that is handed on: the very object that the app's modules have, where there is one. */
  whole(id: string, namespace: Exports): Exports
  /** The namespace that importing a CommonJS value gives. */
  view(value: Exports, asNode?: unknown): Exports
  /** Exports a CSS module's class names: the app's where its module `id` has them, and otherwise these. */
  classes(names: Record<string, string>, id?: string): void
  /** Gives the stand-in of a component or a context, where the build has the `framework` option. */
  declare(name: string, version: Exports, hint?: number): Exports
  declareForVue: Scope['declare']
  /** Exports a JSON Merge Patch of the original. */
  merge(id: string, patch: object): void
  /** Says which nested keys of the original a JSON override has dropped, where the compiler could not know. */
  warnOfDropped(id: string, file: string): void
  guardLoop(key: string): () => void
  url(asset: Exports): string
  /** The full URL of one of the folder's assets, from one that is relative to the script. */
  asset(url: string): string
  pick<T>(choices: Record<string, () => T>, specifier: string): T
  /** For generated code, where the source may have its own `Promise`. */
  Promise: PromiseConstructor
}

export interface UnitData {
  /** Changes when the file or anything that it imports from the folder does. */
  version: string
  /** An override's path in the folder. */
  file?: string
  /** What importers expect, where the file's own format gives something else. */
  as?: 'commonjs' | 'esm'
  /** It replaces an image or a font. */
  isAsset?: boolean
  /** `run` is a generator, which pauses after linking if there is `readEarly`. */
  canPause?: boolean
  /** It imports the original. */
  isWrapper?: boolean
  state?: ForkState
  run(scope: Scope): Promise<void> | void | Iterator<void> | AsyncIterator<void>

  // The rest is for a build with the `framework` option.
  /** Their stacks tell where the file's code lies, however the script was loaded. */
  start?: Error
  end?: Error
  /** The helpers that an override reaches. */
  helpers?: string[]
  hasComponents?: boolean
  /** For a wrapper: the exports that it does not just pass on. */
  ownNames?: string[]
  signature?: string[]
}

/** Text, the URL of the folder's asset, the URL of the app's asset, or the app's name for a class with the name to use if it has none. */
export type StyleData =
  string | { asset: string } | [id: string] | [id: string, className: string, fallback: string]

export type Blame = (error: unknown, place?: Mounted) => boolean

/** One script on one runtime. */
export interface Host {
  data: ScriptData
  /** A scope-hoisted bundle lists, by ID, the namespace objects that its exposed modules hand on. */
  runtime: Runtime &
    KeepsState &
    Partial<Internals> & { namespaces?: Record<string, () => Exports>; addImports?: AddImports }
  /** The helpers that have run, by file and version. */
  instances: Map<string, Instance>
  /** The script's own. */
  url: string
  element?: HTMLScriptElement | null
  load?: ScriptLoad
  /** The script came before the app had started. */
  isEarly: boolean
}

/** Makes one member of a file's `Scope`. */
export type Member<Name extends keyof Scope> = (scope: Scope, host: Host) => Scope[Name]

/** The code that only some scripts need. emit/emit-host.ts says which. */
export interface Parts {
  members: Members
  addUnlisted(host: Host): void
  addRows(host: Host): void
  addComponents(host: Host): void
  /** Gives promises for the chunks of `preload`. */
  preloadChunks(host: Host): unknown[]
  findSplitState(host: Host, id: string, path: string): string[]
  adapt(module: Instance, format: NonNullable<UnitData['as']>): void
  pausable(host: Host, unit: UnitData): Factory
  passStaticsOn(exports: Exports, getOriginal: () => Exports): void
  stacked(id: string, lower: Factory, upper: Factory): Factory
  warnOfHydration(host: Host): void

  /** Returns the function that takes the stylesheets away. */
  addStyles(host: Host): () => void
  styleTexts(host: Host): string[]
  /** For stylesheets that name the app's classes or assets. */
  addStylesSoon(host: Host): () => void
  renderAppName(part: Extract<StyleData, unknown[]>, runtime: Runtime): string
  /** Gives the function that adds a CSS module's rules to a root. */
  placeOfModule(host: Host, id: string): (root: StyleRoot, text: string) => () => void

  /** Tells a runtime with the `framework` option about a run of an override. */
  watchRun(host: Host, id: string, module: Instance): void
  /** These give a promise if the script must wait. */
  keepReact(host: Host): unknown
  keepVue(host: Host): unknown
  guardReact(host: Host): unknown
  guardVue(host: Host): unknown
}

export interface ScriptData extends Partial<Parts> {
  namespace: string
  release: string
  name: string
  /** What the release must provide. The logical path is for error messages. */
  needs: [id: string, path: string, names: string[]][]
  /** The imports that may lie in chunks which the originals do not load. */
  preload: [id: string, names?: string[]][]
  /** For a build with `lazyTable`: the exposed modules whose imports cover the script's own. */
  importers?: Parameters<AddImports>[]
  /** For a build with `live: 'preview'`: the rows of what it replaces and imports. */
  rows?: Table
  /** For such a build, where it replaces components: the ID of React or Vue, and what the layer must know. */
  components?: { library: string; rows: Table<Partial<Row>> }
  /** Gives a new copy of that layer. */
  layer?(): (core: Core, library: string) => void
  /** By ID. */
  overrides: Record<string, UnitData>
  /** By file. */
  helpers: Record<string, UnitData>
  styles: StyleData[][]
  /** For each of `styles`, the ID of the app's CSS module whose place in the cascade it shares. */
  stylePlaces: (string | null)[]
  /** What its code uses of a `Scope`, beyond `module`, `exports` and `get`. */
  scope: { [Name in keyof Scope]?: Member<Name> }
}
