/** Puts what the toolchain did to each exposed module into the manifest, for the portable compiler to follow. */
import type Globals from 'globals'
import { onFirstUse } from '../../common/on-first-use.js'
import { createTsconfigFinder, type CompilerOptions } from '../../common/tsconfig.js'
import type { Build, ExposedModule } from '../build.js'
import { inferAliases, isBare } from '../compile-settings.js'
import type { ExportOf, Language, Manifest, ToolchainRecord } from '../format.js'
import type { RequestedName } from './import-changes.js'
import { languageOf } from './language.js'
import { wordsIn } from './words.js'

const knownGlobals = onFirstUse<typeof Globals>('globals')

/** Enough to show a difference, and too few to give away a module's source. */
const MOST_WORDS = 8

interface PathLookup {
  pathOf(key: string): string
  /** Whether a text holds a path of this machine. */
  holdsContext(text: string): boolean
}

function isKnown(name: string): boolean {
  const { builtin, browser, commonjs } = knownGlobals()
  return [builtin, browser, commonjs].some((names) => Object.hasOwn(names, name))
}

const isTypeScript = ({ file }: ExposedModule): boolean => /\.[cm]?tsx?$/.test(file)

const isEmpty = (value: object): boolean => Object.keys(value).length === 0

const switchedOn = (language: Language): Language =>
  Object.fromEntries(
    Object.entries(language)
      .filter(([, isOn]) => isOn)
      .sort(),
  )

function describeEffects(
  module: ExposedModule,
  constants: Set<string>,
  filledIn: Set<string>,
  { pathOf, holdsContext }: PathLookup,
): ToolchainRecord {
  const { redirected, prelude, globals, removes, adds } = module.effects!
  const injected = [...module.effects!.injected, ...module.effects!.provided]
  const pathFor = (request: string): string[] =>
    module.imports
      .filter((other) => other.request === request)
      .map(({ target }) => pathOf(target))
      .slice(0, 1)
  const exportOf = ([request, name]: RequestedName): ExportOf[] =>
    pathFor(request).map((path) => [path, name])
  // The compiler replaces constants as the bundler did.
  const telling = (words: string[]): string[] =>
    words.filter((word) => !constants.has(word) && !holdsContext(word)).slice(0, MOST_WORDS)

  const record: ToolchainRecord = {
    injected: Object.fromEntries(
      injected.flatMap(([variable, name]) => exportOf(name).map((to) => [variable, to])),
    ),
    redirected: redirected.flatMap(([specifier, name, now]) =>
      exportOf(now).map((to) => ({ specifier, name, to })),
    ),
    prelude: prelude.flatMap(pathFor),
    globals: globals
      .filter(
        (name) => !filledIn.has(name) && !isKnown(name) && !injected.some(([variable]) => variable === name),
      )
      .sort(),
    removes: telling(removes),
    adds: telling(adds),
  }
  return Object.fromEntries(Object.entries(record).filter(([, value]) => !isEmpty(value)))
}

/** Each module's own behaviour counts first, then that of the others, and last the tsconfig. */
function writeLanguage(
  manifest: Manifest,
  modules: [path: string, ExposedModule][],
  hasJsxOption: boolean,
): void {
  const findTsconfig = createTsconfigFinder()
  const optionsFor = (file: string): CompilerOptions => findTsconfig(file)?.config.compilerOptions ?? {}
  const typescript = modules.filter(([, module]) => isTypeScript(module))
  const observed: Language = Object.assign({}, ...typescript.map(([, { effects }]) => effects!.language))
  // A fork that kept an import which the app drops would not compile, so one module that shows this decides.
  if (typescript.some(([, { effects }]) => effects!.language.keepsImports === false))
    observed.keepsImports = false
  const keepsAttributeLines = modules.some(([, { effects }]) => effects!.language.keepsAttributeLines)
  const inherited = (module?: ExposedModule): Language =>
    module && isTypeScript(module)
      ? { ...languageOf(optionsFor(module.file)), ...observed, keepsAttributeLines }
      : { keepsAttributeLines }

  const first = typescript[0]?.[1]
  const usual = switchedOn(inherited(first))
  if (!isEmpty(usual)) manifest.language = usual
  for (const [path, module] of modules) {
    const language = switchedOn({ ...inherited(module), ...module.effects!.language })
    const assumed = isTypeScript(module) ? usual : switchedOn(inherited())
    if (JSON.stringify(language) !== JSON.stringify(assumed))
      (manifest.modules[path]!.toolchain ??= {}).language = language
  }

  const { jsxFactory, jsxFragmentFactory = 'React.Fragment' } = first ? optionsFor(first.file) : {}
  if (jsxFactory && !hasJsxOption && manifest.jsx.runtime === 'classic')
    manifest.jsx = { runtime: 'classic', pragma: jsxFactory, pragmaFrag: jsxFragmentFactory }
}

/** None of this is part of the release's hash, which is the same whatever the toolchain. */
export function writeToolchainEffects(
  manifest: Manifest,
  build: Build,
  naming: PathLookup,
  hasJsxOption: boolean,
): void {
  const modules = [...build.exposed]
    .filter(([, { effects }]) => effects)
    .map(([key, module]): [string, ExposedModule] => [naming.pathOf(key), module])
    .sort(([a], [b]) => (a < b ? -1 : 1))
  const constants = new Set(Object.entries(manifest.define).flat().flatMap(wordsIn))
  const filledIn = new Set(
    [...Object.keys(build.define), ...(build.unrecordedNames ?? [])].map((name) => name.split('.')[0]!),
  )

  const rewritten: Record<string, string> = {}
  for (const [path, module] of modules) {
    const entry = manifest.modules[path]!
    const record = describeEffects(module, constants, filledIn, naming)
    if (!isEmpty(record)) entry.toolchain = record
    for (const [specifier, request] of module.effects!.rewritten) {
      const target = module.imports.find((other) => other.request === request)?.target
      if (!target || naming.holdsContext(specifier)) continue
      entry.imports![specifier] = naming.pathOf(target)
      if (isBare(specifier)) rewritten[specifier] ??= naming.pathOf(target)
    }
  }
  manifest.specifiers = { ...rewritten, ...manifest.specifiers }
  manifest.aliases = { ...inferAliases(rewritten), ...manifest.aliases }
  writeLanguage(manifest, modules, hasJsxOption)
}
