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
import type { Dependency } from '../../../analysis/dependencies.js'
import { JSON_OUTLINE, readOutline } from '../../../analysis/outline.js'
import { readSource } from '../../../common/source-text.js'
import {
  isIdentifier,
  isReference,
  parse,
  requiredBy,
  walk,
  type ParseResult,
} from '../../../analysis/syntax.js'
import { readExportTable, type ExportTable } from '../graph/export-table.js'
import { importOf, quote, requireDefault } from '../js-text.js'
import { ON_DEMAND, describeModule, generatedId, realId, resourceOf, type Role } from '../module-ids.js'
import { createNodeEsmTest, nonScriptKind } from '../module-kinds.js'
import type { Notes } from './notes.js'
import { followDefault, jsonAsCommonjs, jsonAsEsm, wrapCommonjs } from './rewrite-commonjs.js'
import { prologueEnd, rewriteEsm } from './rewrite-esm.js'
import type { Setup } from '../setup.js'

const NO_EXPORTS: ExportTable = { locals: [], forwards: [], stars: [] }

function usesCommonjs(parsed: ParseResult): boolean {
  if (parsed.module.hasModuleSyntax) return false
  let found = false
  walk(parsed.program, (node, ancestors) => {
    const isName = isIdentifier(node, 'module') || isIdentifier(node, 'exports')
    found ||= !!requiredBy(node) || (isName && isReference(node, ancestors.at(-1)!))
    return !found
  })
  return found
}

/** One module on its way through the plugin. */
export class Rewrite {
  readonly notes: Notes = {}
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

  #named(role: Role, id = this.#id): string {
    return generatedId(role, id, this.#setup.options.context)
  }

  refuse(reason: string): never {
    const { file } = this.#setup.locator.locate(this.#file)
    throw new OverridesError(`${file} cannot be exposed: ${reason}, or leave the file out of \`expose\`.`)
  }

  isCommonjs(): boolean {
    const { bundler } = this.#setup
    return usesCommonjs(this.#syntax) && !(bundler === 'rolldown' && createNodeEsmTest()(this.#file))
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
      this.#setup.bundler === 'rolldown'
        ? jsonAsCommonjs(value, requireDefault(head, true))
        : jsonAsEsm(value, head),
    )
    this.#isReplaced = true
    this.notes.exposed = {
      form: 'json',
      hash: sourceHash(this.#file, text),
      outline: JSON_OUTLINE,
      table: NO_EXPORTS,
      awaits: false,
    }
    return true
  }

  exposeCommonjs(): void {
    const code = this.#output.original
    wrapCommonjs(
      this.#output,
      this.#syntax,
      requireDefault(this.#named('head'), this.#setup.bundler === 'rolldown'),
    )
    const outline = readOutline(code, this.#syntax)
    this.notes.exposed = {
      form: 'commonjs',
      hash: sourceHash(this.#file, code),
      outline,
      table: NO_EXPORTS,
      awaits: false,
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
    if (outline.type !== 'esm' && createNodeEsmTest()(this.#file)) outline.type = 'esm'
    const assets = this.#assetUrls()
    outline.dependencies = [...outline.dependencies.filter(({ kind }) => kind !== 'url'), ...assets]
    const table = readExportTable(this.#syntax)
    const hasForwards = table.forwards.length + table.stars.length > 0
    const exports = quote(this.#named('exports'))
    const forwardsDefault = table.forwards.some(({ name }) => name === 'default')
    const tail = importOf(this.#named('tail'))

    const awaits = rewriteEsm(this.#output, this.#syntax, table, {
      // With re-exports, the head may need functions from the tail, so the tail imports the head and all the rest.
      before:
        (hasForwards ? tail : '') +
        importOf(this.#named('head'), '{ run as __overrides_run, early as __overrides_early }'),
      after:
        assets.map(({ request }) => importOf(request)).join('') +
        (hasForwards
          ? `export * from ${exports};` + (forwardsDefault ? `export { default } from ${exports};` : '')
          : tail),
      run: (body, assign) => `__overrides_run(${body}, ${assign})`,
    })
    this.notes.exposed = { form: 'esm', hash: sourceHash(this.#file, code), outline, table, awaits }
  }

  /** For the ES module that @rollup/plugin-commonjs makes of an exposed module, or puts in front of it. */
  followCommonjs(): void {
    followDefault(this.#output, this.#syntax, this.#named('head', realId(this.#id)))
  }

  /** Lets a module wait to run. One with top-level await cannot, and stays as it is. */
  deferUntilAsked(): void {
    const { errors, module } = this.#syntax
    if (errors.length > 0 || !module.hasModuleSyntax) return
    const { locator } = this.#setup
    const version = locator.locate(this.#file).owner?.version ?? ''
    const key = digest(describeModule(this.#id, locator) + version).slice(0, 12)
    const output = this.#output.clone()
    const awaits = rewriteEsm(output, this.#syntax, readExportTable(this.#syntax), {
      before: importOf(ON_DEMAND, '{ declare as __overrides_declare }'),
      after: '',
      run: (body, assign) => `__overrides_declare(${quote(key)}, ${body}, ${assign})`,
      keepsForwards: true,
    })
    if (awaits) return
    this.#output = output
    this.notes.wakeKey = key
  }

  /** Call it last: the runtime must start before anything else that the entry imports. */
  markEntry(): void {
    // An entry that is not exposed may still be TypeScript.
    this.#parsed ??= parse(this.#output.original, this.#file)
    const isCommonjs = this.#setup.bundler === 'rolldown' && this.isCommonjs()
    const start = isCommonjs ? `require(${quote(this.#named('start'))});` : importOf(this.#named('start'))
    const at = this.#isReplaced || this.notes.exposed?.form === 'commonjs' ? 0 : prologueEnd(this.#syntax)
    if (at > 0) this.#output.prependLeft(at, `\n;${start}`)
    else this.#output.prepend(start)
    if (!isCommonjs) this.#output.append(`\n;${importOf(this.#named('end'))}\n`)
    this.notes.entry = isCommonjs ? 'commonjs' : 'esm'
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
