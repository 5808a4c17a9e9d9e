/**
 * Rspack inlines JSON into its importers, and only a script can pin itself. So there an exposed JSON file
 * becomes a script, in a form that importers see as they saw the JSON.
 */

/**
 * After `module.exports =`, the bundler would look for `__esModule` in the data, and give a namespace no `default`.
 * It treats a module whose exports it can list as it treats JSON, so they are listed in a function that nothing calls.
 */
export function jsonAsScript(value: unknown): string {
  const keys = typeof value === 'object' && value ? Object.getOwnPropertyNames(value) : []
  const listed = ['default', ...keys.filter((key) => key !== '__esModule')]
  return (
    `__webpack_module__.exports = JSON.parse(${JSON.stringify(JSON.stringify(value))});\n` +
    `void function () { ${listed.map((key) => `exports[${JSON.stringify(key)}] = 0`).join('; ')} };`
  )
}
