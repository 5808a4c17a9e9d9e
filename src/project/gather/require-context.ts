/** webpack expands `require.context` as it parses a module, which it does not do here. */
import { existsSync, readdirSync } from 'node:fs'
import { dirname, join, posix, resolve } from 'node:path'
import { MagicString } from 'magic-string'
import { isCallee, memberOf, parentOf, stringValue, type NodeOf } from '../../analysis/syntax-tree.js'
import { isRelative } from '../../compiler/paths.js'
import type { Output } from '../drivers/driver.js'
import type { Guard } from '../guards/guard.js'
import { parseOrNothing } from './statements.js'

const CONTEXT = `((all) => Object.assign((key) => { if (!Object.keys(all).includes(key)) throw Object.assign(Error("Cannot find module '" + key + "'"), { code: "MODULE_NOT_FOUND" }); return all[key]() }, { keys: () => Object.keys(all) }))`

function filesIn(directory: string, isDeep: boolean): string[] {
  return readdirSync(directory, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .flatMap((entry) => {
      if (!entry.isDirectory()) return entry.name
      return isDeep ? filesIn(join(directory, entry.name), true).map((file) => `${entry.name}/${file}`) : []
    })
}

/** Nothing for a call that the linker should report, such as one whose arguments are not written out. */
function expansionOf(
  call: NodeOf<'CallExpression'>,
  file: string,
  guard: Guard | undefined,
): string | undefined {
  const [first, deep, filter, mode] = call.arguments
  const directory = stringValue(first)
  const pattern = filter?.type === 'Literal' && filter.value instanceof RegExp ? filter.value : undefined
  if (!directory || !isRelative(directory) || !pattern || deep?.type !== 'Literal') return undefined
  const place = resolve(dirname(file), directory)
  guard?.checkFile(place, directory)
  if (!existsSync(place)) return undefined

  const load = (stringValue(mode) ?? 'sync') === 'sync' ? 'require' : 'import'
  const keys = filesIn(place, !!deep.value)
    .map((name) => `./${name}`)
    .filter((key) => key.search(pattern) >= 0)
  const entries = keys
    .sort()
    .map(
      (key) => `${JSON.stringify(key)}: () => ${load}(${JSON.stringify(`./${posix.join(directory, key)}`)})`,
    )
  return `${CONTEXT}({ ${entries.join(', ')} })`
}

export function expandContexts(output: Output, file: string | undefined, guard: Guard | undefined): Output {
  if (output.kind !== 'script' || !file || !output.code.includes('require.context')) return output
  const edited = new MagicString(output.code)
  for (const { identifier } of parseOrNothing(output.code)?.scopes.globals ?? []) {
    const member = identifier.name === 'require' ? memberOf(identifier) : undefined
    if (member?.name !== 'context' || !isCallee(member.node)) continue
    const call = parentOf(member.node) as NodeOf<'CallExpression'>
    const expansion = expansionOf(call, file, guard)
    // Its line breaks stay, so that the source map's lines are still true.
    const breaks = output.code.slice(call.start, call.end).replace(/[^\n]/g, '')
    if (expansion) edited.update(call.start, call.end, `Object(${expansion}${breaks})`)
  }
  return { ...output, code: edited.toString() }
}
