/** What the app's loaders and plugins did to one exposed module, found by comparing its file with their result. */
import type { Dependency } from '../../analysis/dependencies.js'
import type { Outline } from '../../analysis/outline.js'
import { parse } from '../../analysis/parse.js'
import { analyzeScopes, type Scopes } from '../../analysis/scopes.js'
import { memberOf, type Node, type Program } from '../../analysis/syntax-tree.js'
import { readSource } from '../../common/source-text.js'
import { SCRIPT_EXTENSION } from '../../ids/logical-path.js'
import type { Language } from '../format.js'
import { compareImports, injectedImports, type ImportChanges, type RequestedName } from './import-changes.js'
import { observeLanguage } from './language.js'
import { compareWords, type WordChanges } from './words.js'

/** Plain data, which bundlers cache with the module. */
export interface ToolchainEffects extends Omit<ImportChanges, 'keepsImports'>, WordChanges {
  /** The names that the bundler itself imports for it. */
  provided: ImportChanges['injected']
  language: Language
  /** The names that the result reads from the page. */
  globals: string[]
}

/** The names that the bundler itself imports for any module that uses them, such as `$` or `window.jQuery`. */
export type ProvidedNames = ReadonlyMap<string, RequestedName>

export interface CompiledModule {
  file: string
  code: string
  program: Program
  outline: Outline
}

/** Hot reloading and JSX's debugging aids add words of their own. */
const DEVELOPMENT_MARKS = ['$RefreshReg$', 'jsxDEV', '__source:']

function findWordChanges(
  source: string,
  written: Program,
  { code, program, outline }: CompiledModule,
): WordChanges {
  const { removes, adds } = compareWords(source, written, program)
  // A polyfill, or a function of a library, may have become an import that is named for it.
  const isImported = (word: string): boolean =>
    outline.dependencies.some(({ request }) =>
      request.replaceAll('-', '').toLowerCase().endsWith(`/${word.toLowerCase()}`),
    )
  const exports = outline.type === 'esm' ? outline.exports.filter((name) => !source.includes(name)) : []
  const isDevelopment = DEVELOPMENT_MARKS.some((mark) => code.includes(mark))
  return {
    removes: removes.filter((word) => !isImported(word)),
    adds: isDevelopment ? [] : [...new Set([...exports, ...adds])],
  }
}

const noEffects = (): ToolchainEffects => ({
  rewritten: [],
  redirected: [],
  injected: [],
  prelude: [],
  provided: [],
  language: {},
  globals: [],
  removes: [],
  adds: [],
})

const parseJson = (text: string): Program => parse(`(${text}\n)`).program

/** For a JSON file that is still JSON after its loaders. */
export function readJsonEffects(file: string, json: string): ToolchainEffects | undefined {
  const source = readSource(file) ?? ''
  return source === json
    ? undefined
    : { ...noEffects(), ...compareWords(source, parseJson(source), parseJson(json)) }
}

function usedNames({ globals }: Scopes, provided: ProvidedNames): ImportChanges['injected'] {
  const used = new Map<string, RequestedName>()
  for (const { identifier } of provided.size > 0 ? globals : []) {
    const names = [identifier.name]
    for (let member = memberOf(identifier as Node); member; member = memberOf(member.node))
      names.push(`${names.at(-1)}.${member.name}`)
    const name = names.includes('process.env.NODE_ENV')
      ? undefined
      : names.findLast((chain) => provided.has(chain))
    if (name) used.set(name, provided.get(name)!)
  }
  return [...used]
}

export function readToolchainEffects(
  compiled: CompiledModule,
  provided: ProvidedNames = new Map(),
): ToolchainEffects {
  const { file, code, program, outline } = compiled
  const scopes = analyzeScopes(program)
  const effects: ToolchainEffects = {
    ...noEffects(),
    provided: usedNames(scopes, provided),
    globals: [...new Set(scopes.globals.map(({ identifier }) => identifier.name))],
  }

  const source = readSource(file) ?? ''
  if (file.endsWith('.json')) {
    Object.assign(effects, compareWords(source, parseJson(source), program))
  } else if (!SCRIPT_EXTENSION.test(file)) {
    // Only the `transform` hook can read such a file, and it knows nothing of the app's auto-imports.
    effects.injected = injectedImports(outline.record)
  } else if (source !== code) {
    const parsed = parse(source, file)
    // What this parser cannot read, the compiler refuses.
    if (parsed.errors.length === 0) {
      const isUnused = (variable: string): boolean => scopes.topLevel.get(variable)?.references.length === 0
      const { keepsImports, ...imports } = compareImports(source, parsed, outline, isUnused)
      Object.assign(effects, imports, findWordChanges(source, parsed.program, compiled))
      effects.language = observeLanguage(source, parsed.program, program)
      if (keepsImports !== undefined && /\.[cm]?tsx?$/.test(file))
        effects.language.keepsImports = keepsImports
    }
  }

  return effects
}

/** A module's dependencies with the provided modules that it uses, which forks must be able to import too. */
export const withProvided = (
  dependencies: Dependency[],
  effects: ToolchainEffects | undefined,
): Dependency[] => [
  ...(effects?.provided ?? []).map(([, [request, name]]): Dependency => ({
    request,
    kind: 'static',
    names: name === '*' || name === 'module.exports' ? undefined : [name],
  })),
  ...dependencies,
]
