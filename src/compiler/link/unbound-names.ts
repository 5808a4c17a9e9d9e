/** Names that nothing declares: a forgotten import, or a constant that the release lacks. */
import globals from 'globals'
import { membersTaken, type Node } from '../../analysis/syntax-tree.js'
import { asWarning, errorAt, MOST_PER_FILE } from '../diagnostics.js'
import { chainFrom } from '../read/constants.js'
import type { ScriptScan } from '../read/script-scan.js'
import { locate, type Text } from '../read/transpile.js'
import type { Unit } from '../read/unit.js'
import { isJsxTag } from '../read/uses.js'
import { own, type Release } from '../release.js'
import type { Diagnostic } from '../types.js'
import { specifierFor } from './advice.js'

const KNOWN = [globals.builtin, globals.browser, globals.worker, globals.serviceworker, globals.commonjs]

/** A bundler may have supplied these, so it tells nothing that the original has them unbound too. */
const SUPPLIED = /^(?:process|Buffer|__\w+)$/

const ENV = /^(?:process|import\.meta)\.env$/

/** The names in a file's `declare const a` and `/* global a, b *\/`, by which authors say that the page has them. */
function declaredGlobals(source: string): Set<string> {
  const lists = [
    ...source.matchAll(/\/\*\s*globals?\s([^*]{1,2000})\*\//g),
    ...source.matchAll(/\bdeclare\s+(?:const|let|var|function|class|enum|namespace)\s+([\w$]+)/g),
  ]
  return new Set(lists.flatMap(([, list]) => list!.split(/[\s,]+/).map((item) => item.replace(/:.*/, ''))))
}

/** The values that code reads from `process.env` or `import.meta.env` at this place, and that are not constants. */
function missingVariables(env: { node: Node; name: string }, define: Record<string, string>): string[] {
  const names = membersTaken(env.node)?.map(({ name }) => `${env.name}.${name}`) ?? [env.name]
  return names.filter((name) => own(define, name) === undefined)
}

const isImportedBy = ({ appModule }: Unit, name: string): boolean =>
  Object.values(appModule?.needs ?? {}).some((names) => names.includes(name))

/** Whether the app itself reads the name from the page. With no record of that, the original's text must tell. */
function isPageGlobal(name: string, node: Node, unit: Unit, release: Release): boolean {
  if (SUPPLIED.test(name)) return false
  if (release.recordsToolchain) return release.pageGlobals.has(name)
  const source = unit.forkedFrom ?? unit.original?.source ?? ''
  return !isJsxTag(node) && !isImportedBy(unit, name) && source.split(/[^\w$]+/).includes(name)
}

export function findUnboundNames(unit: Unit, text: Text, scan: ScriptScan, release: Release): Diagnostic[] {
  const { define, release: id } = release.manifest
  const found = new Map<string, Diagnostic>()
  const report = (code: string, name: string, node: Node, message: string, isError = false): void => {
    if (found.has(name) || found.size >= MOST_PER_FILE / 2) return
    const diagnostic = errorAt(code, unit.file, locate(text, node.start), message)
    found.set(name, isError ? diagnostic : asWarning(diagnostic))
  }
  const reportConstant = (name: string, node: Node): void =>
    report(
      'unknown-constant',
      name,
      node,
      `${name} is not a build-time constant of release ${id}, so it is read from the page.\n` +
        "If it should be one, add it to the plugin's `define` option and rebuild.",
    )

  // A pattern takes its values from an object of the constants that there are.
  for (const node of scan.constants.keys()) {
    const name = text.code.slice(node.start, node.end)
    if (ENV.test(name) && membersTaken(node))
      for (const variable of missingVariables({ node, name }, define)) reportConstant(variable, node)
  }

  const seen = new Set<string>()
  let declared: Set<string> | undefined
  for (const [node, name] of scan.freeNames) {
    if (found.size >= MOST_PER_FILE / 2) break
    const env = chainFrom(node, name).find((link) => ENV.test(link.name))
    if (env) for (const variable of missingVariables(env, define)) reportConstant(variable, node)
    if (env || name === 'import.meta' || seen.has(name)) continue
    // The browser's `Image`, `Text` and `Lock` are no components, though many libraries have ones of those names.
    if (KNOWN.some((names) => Object.hasOwn(names, name)) && !isJsxTag(node)) continue

    seen.add(name)
    if (/^__[A-Z][A-Z\d_]*__$/.test(name)) reportConstant(name, node)
    else if ((declared ??= declaredGlobals(unit.source)).has(name)) continue
    else if (text.pragma?.split('.')[0] === name) {
      const message = `JSX compiles to ${text.pragma} here, but "${name}" is not imported.\nImport it, unless the page has it as a global.`
      report('jsx', name, node, message)
    } else if (!isPageGlobal(name, node, unit, release)) {
      const exporter = release.exporterOf(name, unit.appModule)
      const remedy = exporter
        ? `Add: import { ${name} } from '${specifierFor(exporter, unit, release)}'`
        : 'Import it or declare it.'
      const message = `"${name}" is not defined.\n${remedy}\nIf the page has it as a global, write globalThis.${name}.`
      // A global that the app knows nothing of may well be on the page. A component, or a name that it exports, is not.
      report(
        'unbound-name',
        name,
        node,
        message,
        isJsxTag(node) || (!!exporter && (release.recordsToolchain || isImportedBy(unit, name))),
      )
    }
  }
  return [...found.values()]
}
