/** Evaluates the app's config, and finds the bundler that the app has installed. */
import { readFileSync } from 'node:fs'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { createJiti } from 'jiti'
import { InputError } from '../../compiler/diagnostics.js'

// A cache would be a write into the checkout.
const loaderAt = (config: string): ReturnType<typeof createJiti> => createJiti(config, { fsCache: false })

/** The file that the config would get for the first of these packages that is installed. */
export function findBeside(config: string, ...names: string[]): string {
  const loader = loaderAt(config)
  const url = names.map((name) => loader.esmResolve(name, { try: true })).find(Boolean)
  if (!url)
    throw new InputError(`${names[0]} is not installed beside ${config}.\nInstall the checkout's packages.`)
  return fileURLToPath(url)
}

/** A package, as the config would import it. */
export async function importBeside<Exports>(config: string, ...names: string[]): Promise<Exports> {
  return import(pathToFileURL(findBeside(config, ...names)).href)
}

/** The config's value. If it is a function, it is called with `args`, as the bundler's own command would call it. */
export async function loadConfig<Config>(config: string, args: unknown[]): Promise<Config> {
  const source = readFileSync(config, 'utf8')
  // Vite and Rolldown give these names to a config that is an ES module.
  const forceTranspile = /\b__(?:dir|file)name\b/.test(source) && /^export\b/m.test(source)
  const exports = await loaderAt(config).evalModule(source, { filename: config, async: true, forceTranspile })
  const value = await ((exports as { default?: unknown }).default ?? exports)
  return (typeof value === 'function' ? value(...args) : value) as Config
}
