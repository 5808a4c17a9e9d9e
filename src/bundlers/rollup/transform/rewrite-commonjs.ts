/** The rewrites of modules whose export is one value: CommonJS and JSON. */
import type { MagicString } from 'magic-string'
import { readModuleRecord } from '../../../analysis/module-record.js'
import type { Program } from '../../../analysis/syntax-tree.js'
import { exportName, importOf, member, quote } from '../js-text.js'

/** It stays CommonJS, so the bundler treats its `require` calls and its importers as before. */
export function wrapCommonjs(output: MagicString, program: Program, head: string): void {
  if (program.hashbang) output.remove(0, program.hashbang.end)
  output.prepend(`${head}(function (module, exports) {`).append('\n}, 0, module);\n')
}

const jsonFactory = (value: unknown): string =>
  `function (module) { module.exports = JSON.parse(${quote(JSON.stringify(value))}) }`

/** With a key named `__esModule`, the bundler would take CommonJS for a compiled ES module, and look for its `default`. */
export const canBeCommonjs = (value: unknown): boolean => !Object.hasOwn(Object(value), '__esModule')

export const jsonAsCommonjs = (value: unknown, head: string): string =>
  `${head}(${jsonFactory(value)}, 0, module);\n`

export function jsonAsEsm(value: unknown, headId: string): string {
  const isObject = !!value && typeof value === 'object' && !Array.isArray(value)
  const keys = Object.keys(isObject ? value : {}).filter(
    (key) => key !== 'default' && exportName(key) === key,
  )
  const sets = keys.map((key, index) => `key${index} = ${member('Object(value)', key)};`)
  return [
    importOf(headId, 'run'),
    `var ${['all', ...keys.map((_, index) => `key${index}`)].join(', ')};`,
    `export { ${['all as default', ...keys.map((key, index) => `key${index} as ${key}`)].join(', ')} };`,
    `run(${jsonFactory(value)}, (value) => { all = value; ${sets.join(' ')} });`,
  ].join('\n')
}

/**
 * @rollup/plugin-commonjs reads a module's default export once, for its ES importers.
 * This makes it do so again whenever the module's value changes.
 */
export function followDefault(output: MagicString, program: Program, headId: string): void {
  const whole = readModuleRecord(program).localExports.find(({ exported }) => exported === '__moduleExports')
  const declaration = program.body.find((node) => node.type === 'ExportDefaultDeclaration')
  if (!whole && !declaration) return

  let update = whole ? `${whole.local} = value;` : ''
  if (declaration) {
    const expression = output.original.slice(declaration.declaration.start, declaration.declaration.end)
    output.overwrite(
      declaration.start,
      declaration.end,
      `var __overrides_default = ${expression}; export { __overrides_default as default };`,
    )
    update += `__overrides_default = ${expression};`
  }
  output.append(
    `\n${importOf(headId, '__overrides_follow')} __overrides_follow(0, (value) => { ${update} });\n`,
  )
}
