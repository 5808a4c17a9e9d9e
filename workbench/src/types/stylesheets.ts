import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import ts from 'typescript'
import type { Manifest } from '../api-types.js'

type Resolve = (specifier: string, from: string) => string | undefined

/**
 * The app's own CSS files. A manifest lacks those that the bundler extracted whole, such as a theme that the
 * entry imports, so this also follows the imports of the modules that it does list.
 */
export function findStylesheets(root: string, { modules, aliases }: Manifest, resolve: Resolve): string[] {
  const sheets = new Set<string>()
  const scripts = new Set<string>()

  function visit(specifier: string, from: string): void {
    if (!specifier.endsWith('.css')) {
      const file = resolve(specifier, from)
      if (file && !/\/node_modules\/|\.d\.[cm]?ts$|\.json$/.test(file)) scripts.add(file)
      return
    }
    const prefix = Object.keys(aliases).find((alias) => specifier.startsWith(`${alias}/`))
    const file = prefix
      ? join(root, aliases[prefix]!, specifier.slice(prefix.length))
      : join(dirname(from), specifier)
    if (existsSync(file)) sheets.add(file)
  }

  for (const [path, { file }] of Object.entries(modules)) visit(`./${file ?? path}`, join(root, 'index.ts'))
  for (const script of scripts)
    for (const { fileName } of ts.preProcessFile(ts.sys.readFile(script) ?? '', true, true).importedFiles)
      visit(fileName, script)
  return [...sheets].sort()
}
