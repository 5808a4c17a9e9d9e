/** webpack's ProvidePlugin and Rolldown's `inject` bind free names as the bundler parses a module, which it does not do here. */
import type { Output, Provided } from '../drivers/driver.js'
import { parseOrNothing } from './statements.js'

function declaration(name: string, [request, ...path]: Provided[string]): string {
  const from = JSON.stringify(request)
  if (path[0] === '*') return `import * as ${name} from ${from};`
  if (path.length === 1) return `import { ${JSON.stringify(path[0])} as ${name} } from ${from};`
  return `var ${name} = require(${from})${path.map((key) => `[${JSON.stringify(key)}]`).join('')};`
}

export function bindProvided(output: Output, provided: Provided): Output {
  if (output.kind !== 'script' || !Object.keys(provided).some((name) => output.code.includes(name)))
    return output
  const free = new Set(parseOrNothing(output.code)?.scopes.globals.map(({ identifier }) => identifier.name))
  const declarations = Object.entries(provided)
    .filter(([name]) => free.has(name))
    .map(([name, source]) => declaration(name, source))
  // On the first line, so that the source map's lines stay true.
  return declarations.length ? { ...output, code: declarations.join('') + output.code } : output
}
