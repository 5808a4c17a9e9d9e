/**
 * webpack and Rspack cannot be asked about one module in the middle of a build. So the questions that are open
 * at one time are answered together, by a small compilation of the one compiler.
 */
import { createRequire } from 'node:module'
import type { Compilation, Compiler, Configuration, Module, RuleSetRule, webpack } from 'webpack'
import { listedDefinitions, rspackDefinitions } from '../../../bundlers/webpack/record/applied-plugins.js'
import { bundlerConstants } from '../../../bundlers/webpack/record/bundler-settings.js'
import { PLUGIN_NAME } from '../../../common/errors.js'
import { groupBy } from '../../../common/group-by.js'
import { InputError } from '../../../compiler/diagnostics.js'
import type { Driver, DriverSetup, Failure, Import, Output, ResolvedModule, Tools } from '../driver.js'
import { optionsOfCompiler } from '../stand-in.js'
import { adaptConfig, IMPORTER, LOADER, STYLE } from './adapt-config.js'
import type { DelegatingLoader } from './loader.js'
import { failuresIn, outputOf, takeStyle } from './outputs.js'

interface Question {
  from: Import
  /** The module is wanted, and not only where it is. */
  loads: boolean
  /** What the import led to: a file and its query. */
  resource?: string
  output?: Output
  answered(): void
}

/** An ID is a request, with any inline loaders. */
function splitId(id: string): { file: string; query: string } {
  const [, file, query] = /([^!?]*)([^!]*)$/.exec(id)!
  return { file: file!, query: query! }
}

const keyOf = (importer: string, specifier: string): string => `${splitId(importer).file}\0${specifier}`

const importCode = ({ from: { kind, specifier } }: Question): string =>
  kind === 'require' ? `require(${JSON.stringify(specifier)});` : `import ${JSON.stringify(specifier)};`

class Rounds {
  readonly compiler: Compiler
  failures: Failure[] = []
  /** The last one. */
  compilation: Compilation | undefined
  #waiting: Question[] = []
  /** Those of the compilation that is running, by importer and specifier. */
  #asked = new Map<string, Question[]>()
  #isRunning = false
  #entries: string[] = []

  constructor(bundler: typeof webpack, config: Configuration, setup: DriverSetup, layer?: string) {
    const entry = (): { import: string[] } => ({ import: this.#entries, ...(layer && { layer }) })
    this.compiler = bundler(adaptConfig(config, entry, 'rspackVersion' in bundler, setup))!
    this.compiler.hooks.shouldEmit.tap(PLUGIN_NAME, () => false)
    this.compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, ({ hooks }) =>
      hooks.afterResolve.tap(
        { name: PLUGIN_NAME, stage: 1000 },
        ({ contextInfo, createData, dependencies, request }) => {
          // A plugin may have changed `request`. Rspack lists the written ones as strings.
          const written = (dependencies?.[0] as { request?: string } | undefined)?.request ?? request
          const questions = this.#asked.get(keyOf(contextInfo.issuer, written))
          const resource = createData?.resource ?? ''
          if (!questions && contextInfo.issuer && !resource.startsWith('data:'))
            setup.checkEmbedded(splitId(resource).file)
          for (const question of questions ?? []) question.resource = resource
          return questions && !questions.some(({ loads }) => loads) ? false : undefined
        },
      ),
    )
  }

  async ask(from: Import, loads: boolean): Promise<Question> {
    let question: Question
    await new Promise<void>((answered) => {
      this.#waiting.push((question = { from, loads, answered }))
      if (!this.#isRunning) void this.#runAll()
    })
    return question!
  }

  async #runAll(): Promise<void> {
    this.#isRunning = true
    // The pause lets all that an answer sets off be asked in the next round.
    for (await new Promise(setImmediate); this.#waiting.length; await new Promise(setImmediate)) {
      const questions = this.#waiting.splice(0)
      await this.#run(questions).catch(({ message }: Error) => this.failures.push({ message }))
      for (const { answered } of questions) answered()
    }
    this.#isRunning = false
  }

  async #run(questions: Question[]): Promise<void> {
    const byImporter = groupBy(questions, ({ from }) => splitId(from.importer).file)
    this.#asked = groupBy(questions, ({ from }) => keyOf(from.importer, from.specifier))
    this.#entries = [...byImporter.keys()].map((file) => `!!${IMPORTER}!${file}`)
    const styles = new Map<string, Output>()
    const loader = createRequire(DIST_URL)(LOADER) as DelegatingLoader
    loader.handler = async (context, remaining) => {
      if (LOADER + String(context.query) !== STYLE)
        return byImporter.get(context.resourcePath)!.map(importCode).join('\n')
      styles.set(context._module!.identifier(), await takeStyle(context, remaining))
      return ''
    }

    this.compiler.purgeInputFileSystem()
    const compilation = await new Promise<Compilation>((resolve, reject) =>
      this.compiler.compile((error, result) => (error ? reject(error) : resolve(result!))),
    )
    this.compilation = compilation
    for (const importer of compilation.modules) {
      if (!importer.identifier().includes(IMPORTER)) continue
      const { resource } = importer as Module & { resource: string }
      for (const { dependency, module } of compilation.moduleGraph.getOutgoingConnections(importer)) {
        const asked = this.#asked.get(
          keyOf(resource, (dependency as { request?: string } | null)?.request ?? ''),
        )
        for (const question of asked ?? []) {
          if (!question.loads || !module) continue
          const failures = failuresIn(compilation, module)
          this.failures.push(...failures.map((failure) => ({ ...failure, id: idOf(question) })))
          if (!failures.length) question.output = styles.get(module.identifier()) ?? outputOf(module)
        }
      }
    }
  }
}

const idOf = ({ from, resource }: Question): string => (/^.*!/.exec(from.specifier)?.[0] ?? '') + resource

function toolsOf(rounds: Rounds): Tools {
  return {
    async resolve(from): Promise<ResolvedModule | undefined> {
      const question = await rounds.ask(from, false)
      return question.resource ? { id: idOf(question), ...splitId(question.resource), from } : undefined
    },
    load: async ({ from }) => (await rounds.ask(from, true)).output,
  }
}

function providedBy(compiler: Compiler): Driver['provided'] {
  const all = rspackDefinitions(compiler, 'ProvidePlugin') ?? listedDefinitions(compiler, 'ProvidePlugin')
  return Object.fromEntries(
    all.flatMap(Object.entries).map(([name, source]) => [name, [source].flat() as [string]]),
  )
}

/** @param layer The one that the app's entries are in. */
export async function createDriver(
  bundler: typeof webpack,
  config: Configuration,
  setup: DriverSetup,
  layer?: string,
): Promise<Driver> {
  const rounds = new Rounds(bundler, config, setup, layer)
  const { compiler } = rounds
  const isOurs = (use: unknown): boolean =>
    !!(use as { ident?: string } | undefined)?.ident?.startsWith('overrides-')
  // Version 0.1.0 knows of no stand-in, and would rewrite the folder's files as if they were the app's.
  if (
    compiler.options.module.rules.some((rule) => [(rule as RuleSetRule | undefined)?.use].flat().some(isOurs))
  )
    throw new InputError(`The checkout's ${PLUGIN_NAME} is too old for --project.\nUpdate it there.`)
  // Nested DefinePlugins and `dotenv` tell their constants only to a compilation.
  await rounds.ask({ specifier: setup.config, importer: setup.config, kind: 'import' }, false)
  return {
    root: compiler.context,
    options: optionsOfCompiler(compiler) ?? {},
    constants: bundlerConstants(compiler, rounds.compilation),
    provided: providedBy(compiler),
    async build(work) {
      rounds.failures = []
      await work(toolsOf(rounds))
      return rounds.failures
    },
  }
}
