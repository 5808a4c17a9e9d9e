/** A package is often another file on the server, or is left out of its bundle, and so has another ID there. */
import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { OverridesError } from '../common/errors.js'
import type { Manifest } from '../manifest/format.js'

function read(file: string, whose: string): Manifest {
  if (!existsSync(file))
    throw new OverridesError(
      `There is no manifest of the ${whose} build at ${file}. Build it with the plugin.`,
    )
  return JSON.parse(readFileSync(file, 'utf8'))
}

/** Gives the function that puts the server's IDs in a script, where the same import led to another module there. */
export function createRelinker(manifest: string, entry: string): (script: string) => string {
  const browser = read(manifest, "browser's")
  const server = read(join(dirname(entry), basename(manifest)), "server's")
  const pairs = [
    [browser.specifiers, server.specifiers],
    ...Object.entries(browser.modules).map(([path, { imports }]) => [imports, server.modules[path]?.imports]),
  ]
  const ids = new Map<string, string>()
  for (const [here = {}, there = {}] of pairs) {
    for (const [specifier, path] of Object.entries(here)) {
      const counterpart = !server.modules[path]?.importable && server.modules[there[specifier] ?? '']
      if (counterpart) ids.set(JSON.stringify(browser.modules[path]!.id), JSON.stringify(counterpart.id))
    }
  }
  return (script) => [...ids].reduce((text, [from, to]) => text.replaceAll(from, to), script)
}
