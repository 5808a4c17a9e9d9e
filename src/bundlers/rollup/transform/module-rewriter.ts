/**
 * What is done to a module of the app. It depends on that module alone, so it never waits for another.
 * Whatever depends on the rest of the graph goes in the generated modules that it imports.
 */
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { MagicString } from 'magic-string'
import { SCRIPT_EXTENSION } from '../../../ids/logical-path.js'
import { OverridesError } from '../../../common/errors.js'
import { digest } from '../../../ids/hash.js'
import { sourceHash } from '../../../manifest/write.js'
import { requireCalls, type Dependency } from '../../../analysis/dependencies.js'
import { JSON_OUTLINE, readOutline, type Outline } from '../../../analysis/outline.js'
import {
  readToolchainEffects,
  withProvided,
  type ToolchainEffects,
} from '../../../manifest/record/toolchain-effects.js'
import { readSource } from '../../../common/source-text.js'
import { readModuleRecord } from '../../../analysis/module-record.js'
import { parse, type ParseResult } from '../../../analysis/parse.js'
import { analyzeScopes } from '../../../analysis/scopes.js'
import { findTopLevelAwait } from '../../../analysis/top-level-await.js'
import { importOf, quote, requireDefault } from '../js-text.js'
import { ON_DEMAND, describeModule, generatedId, realId, resourceOf, type Role } from '../module-ids.js'
import { isNodeEsm, nonScriptKind } from '../module-kinds.js'
import { hasForwards, type RewriteSummary } from '../rewrite-summary.js'
import { canBeCommonjs, followDefault, jsonAsCommonjs, jsonAsEsm, wrapCommonjs } from './rewrite-commonjs.js'
import { prologueEnd, rewriteEsm } from './rewrite-esm.js'
import { applyFramework } from '../../framework.js'
import type { Setup } from '../setup.js'

function usesCommonjs(parsed: ParseResult): boolean {
  if (parsed.module.hasModuleSyntax) return false
  const scopes = analyzeScopes(parsed.program)
  return (
    requireCalls(scopes).length > 0 ||
    scopes.globals.some(({ identifier: { name } }) => name === 'module' || name === 'exports')
  )
}

/** One module on its way through the plugin. */
export class ModuleRewriter {
  readonly summary: RewriteSummary = {}
  readonly #id: string
  readonly #setup: Setup
  #output: MagicString
  #parsed: ParseResult | undefined
  /** The code is new, so no source map leads back to the file. */
  #isReplaced = false

  constructor(id: string, code: string, setup: Setup) {
    this.#id = id
    this.#setup = setup
    this.#output = new MagicString(code)
  }

  get #file(): string {
    return resourceOf(this.#id)?.file ?? this.#id
  }

  get #syntax(): ParseResult {
    return (this.#parsed ??= parse(this.#output.original))
  }

  get #awaits(): boolean {
    return this.#output.original.includes('await') && !!findTopLevelAwait(this.#syntax.program)
  }

  #named(role: Role, id = this.#id): string {
    return generatedId(role, id, this.#setup.options.context)
  }

  refuse(reason: string): never {
    const { file } = this.#setup.locator.locate(this.#file)
    throw new OverridesError(`${file} cannot be exposed: ${reason}, or leave the file out of \`expose\`.`)
  }

  isCommonjs(): boolean {
    const { bundler } = this.#setup
    return usesCommonjs(this.#syntax) && !(bundler === 'rolldown' && isNodeEsm(this.#file))
  }

  /** False if it is not JSON, which the bundler will report. */
  exposeJson(): boolean {
    const text = readSource(this.#file) ?? this.#output.original
    let value: unknown
    try {
      value = JSON.parse(text)
    } catch {
      return false
    }
    const head = this.#named('head')
    // Only CommonJS gives `require` the value itself there.
    this.#output = new MagicString(
      this.#setup.bundler === 'rolldown' && canBeCommonjs(value)
        ? jsonAsCommonjs(value, requireDefault(head, true))
        : jsonAsEsm(value, head),
    )
    this.#isReplaced = true
    this.summary.exposed = {
      form: 'json',
      hash: sourceHash(this.#file, text),
      outline: JSON_OUTLINE,
    }
    return true
  }

  #effects(outline: Outline): ToolchainEffects {
    const compiled = { file: this.#file, code: this.#output.original, program: this.#syntax.program, outline }
    return readToolchainEffects(compiled, this.#setup.provided)
  }

  exposeCommonjs(): void {
    const code = this.#output.original
    wrapCommonjs(
      this.#output,
      this.#syntax.program,
      requireDefault(this.#named('head'), this.#setup.bundler === 'rolldown'),
    )
    const outline = readOutline(code, this.#syntax)
    this.summary.exposed = {
      form: 'commonjs',
      hash: sourceHash(this.#file, code),
      outline,
      effects: this.#effects(outline),
    }
  }

  /** Vite has replaced each `new URL('./logo.svg', import.meta.url)` by now, and a fork will need those files too. */
  #assetUrls(): Dependency[] {
    const mayHave = this.#setup.importsAssets && this.#output.original.includes('new URL(')
    const source = mayHave && SCRIPT_EXTENSION.test(this.#file) ? readSource(this.#file) : undefined
    return (source ? readOutline(source, parse(source, this.#file)).dependencies : []).filter(
      ({ kind, request }) => {
        const file = resolve(dirname(this.#file), request)
        return (
          kind === 'url' && request.startsWith('.') && nonScriptKind({ file }) === 'asset' && existsSync(file)
        )
      },
    )
  }

  exposeEsm(): void {
    const code = this.#output.original
    const [fault] = this.#syntax.errors
    if (fault) {
      const line = code.slice(0, fault.labels[0]?.start).split('\n').length
      this.refuse(
        `it is not JavaScript after the other plugins have run (line ${line}: ${fault.message}). Mend it, add the plugin that compiles it`,
      )
    }
    const outline = readOutline(code, this.#syntax)
    if (outline.type !== 'esm' && isNodeEsm(this.#file)) outline.type = 'esm'
    const effects = this.#effects(outline)
    const forForks = withProvided(this.#assetUrls(), effects)
    outline.dependencies = [...outline.dependencies.filter(({ kind }) => kind !== 'url'), ...forForks]
    const edit = applyFramework(outline, this.#syntax.program, this.#id, this.#setup.options.framework)
    const { record } = outline
    const awaits = this.#awaits
    const exports = quote(this.#named('exports'))
    const forwardsDefault = record.indirectExports.some(({ exported }) => exported === 'default')
    const tail = importOf(this.#named('tail'), '{ declare as __overrides_declare }')

    rewriteEsm(this.#output, this.#syntax.program, record, awaits, {
      // With re-exports, the head may need functions from the tail, so the tail imports the head and all the rest.
      before:
        (hasForwards(record) ? tail : '') +
        importOf(this.#named('head'), '{ run as __overrides_run, early as __overrides_early }'),
      after:
        forForks.map(({ request }) => importOf(request)).join('') +
        (hasForwards(record)
          ? `export * from ${exports};` + (forwardsDefault ? `export { default } from ${exports};` : '')
          : tail),
      run: (body, assign) => `__overrides_run(${body}, ${assign})`,
    })
    edit?.(this.#output, '__overrides_run.declare')
    this.summary.exposed = { form: 'esm', hash: sourceHash(this.#file, code), outline, effects, awaits }
  }

  /** For the ES module that @rollup/plugin-commonjs makes of an exposed module, or puts in front of it. */
  followCommonjs(): void {
    followDefault(this.#output, this.#syntax.program, this.#named('head', realId(this.#id)))
  }

  /** Lets a module wait to run. One with top-level await cannot, and stays as it is. */
  deferUntilAsked(): void {
    const { errors, module, program } = this.#syntax
    if (errors.length > 0 || !module.hasModuleSyntax || this.#awaits) return
    const { locator } = this.#setup
    const version = locator.locate(this.#file).owner?.version ?? ''
    const key = digest(describeModule(this.#id, locator) + version).slice(0, 12)
    rewriteEsm(this.#output, program, readModuleRecord(program), false, {
      before: importOf(ON_DEMAND, '{ declare as __overrides_declare }'),
      after: '',
      run: (body, assign) => `__overrides_declare(${quote(key)}, ${body}, ${assign})`,
      keepsForwards: true,
    })
    this.summary.wakeKey = key
  }

  /** Call it last: the runtime must start before anything else that the entry imports. */
  markEntry(): void {
    // An entry that is not exposed may still be TypeScript.
    this.#parsed ??= parse(this.#output.original, this.#file)
    const isCommonjs = this.#setup.bundler === 'rolldown' && this.isCommonjs()
    const start = isCommonjs ? `require(${quote(this.#named('start'))});` : importOf(this.#named('start'))
    const at =
      this.#isReplaced || this.summary.exposed?.form === 'commonjs' ? 0 : prologueEnd(this.#syntax.program)
    if (at > 0) this.#output.prependLeft(at, `\n;${start}`)
    else this.#output.prepend(start)
    if (!isCommonjs) this.#output.append(`\n;${importOf(this.#named('end'))}\n`)
    this.summary.entryForm = isCommonjs ? 'commonjs' : 'esm'
  }

  /** Nothing if the module is as it was. */
  result(withMap: boolean): { code: string; map: string | { mappings: '' } } | undefined {
    if (!this.#isReplaced && !this.#output.hasChanged()) return undefined
    const map =
      withMap &&
      !this.#isReplaced &&
      this.#output.generateMap({ hires: 'boundary', source: this.#id }).toString()
    return { code: this.#output.toString(), map: map || { mappings: '' } }
  }
}
