/** The bundler's constants and aliases, for the manifest. */
import { isAbsolute } from 'node:path'
import { types } from 'node:util'
import type { Compilation, Compiler, Module } from 'webpack'
import { listedDefinitions, rspackDefinitions } from './applied-plugins.js'

type Definitions = Record<string, unknown>

/** With no code for a value that is computed for each module. */
type Constants = Map<string, string | undefined>

/** Nothing for a value that is computed for each module. */
function toCode(value: unknown): string | undefined {
  if (typeof value === 'bigint') return `${value}n`
  if (!value || typeof value !== 'object' || types.isRegExp(value)) return String(value)
  if (Array.isArray(value)) return `[${value.map(toCode).join(',')}]`
  if ('exec' in value && typeof value.exec === 'function') return undefined
  return `({${Object.entries(value)
    .map(([key, inner]) => `${JSON.stringify(key)}:${toCode(inner)}`)
    .join(',')}})`
}

/** The first definition of a name wins, as it does in the bundler. */
function flatten(definitions: Definitions, prefix: string, into: Constants): void {
  for (const [key, value] of Object.entries(definitions)) {
    const name = prefix + key
    const code = toCode(value)
    const isObject = code?.startsWith('({') && typeof value === 'object'
    if (isObject) flatten(value as Definitions, `${name}.`, into)
    // Every source that reads one variable mentions `env`, which must not publish them all.
    if (!into.has(name) && !(isObject && /(?:^|\.)env$|^process$/.test(name))) into.set(name, code)
  }
}

const DEFINED = 'webpack/DefinePlugin '

/** Every DefinePlugin on webpack notes its values for the cache, those that other plugins apply too. */
function cachedDefinitions({ valueCacheVersions }: Compilation, into: Constants): void {
  for (const [key, version] of valueCacheVersions ?? []) {
    const name = key.slice(DEFINED.length)
    if (!key.startsWith(DEFINED) || into.has(name)) continue
    // An object's members follow it, and it is not written as code unless it is JSON.
    const isObject = typeof version === 'string' && /^\{(?!")/.test(version)
    if (!isObject) into.set(name, typeof version === 'string' && version !== 'unset' ? version : undefined)
  }
}

function allConstants(compiler: Compiler, compilation?: Compilation): Constants {
  const { options, webpack } = compiler
  const constants: Constants = new Map()
  const all = rspackDefinitions(compiler, 'DefinePlugin') ?? listedDefinitions(compiler, 'DefinePlugin')
  for (const definitions of all) flatten(definitions, '', constants)
  if (compilation) {
    // Newer webpack gathers them itself, with arrays and computed values as they were given.
    const hooks = webpack.DefinePlugin.getCompilationHooks?.(compilation)
    flatten(hooks?.definitions.call({}) ?? {}, '', constants)
    cachedDefinitions(compilation, constants)
  }
  for (const plugin of options.plugins) {
    if (!(plugin instanceof webpack.EnvironmentPlugin)) continue
    for (const key of plugin.keys)
      flatten(
        { [key]: JSON.stringify(process.env[key] ?? plugin.defaultValues[key]) },
        'process.env.',
        constants,
      )
  }
  const { nodeEnv } = options.optimization
  if (nodeEnv) flatten({ NODE_ENV: JSON.stringify(nodeEnv) }, 'process.env.', constants)
  return constants
}

/** All of them, secrets included. On webpack, only a compilation shows those of `dotenv` and of nested plugins. */
export const bundlerConstants = (compiler: Compiler, compilation?: Compilation): Record<string, string> =>
  Object.fromEntries(
    [...allConstants(compiler, compilation)].filter((entry): entry is [string, string] => !!entry[1]),
  )

/** The constants that are computed for each module, and the names that some ProvidePlugin gives these modules. */
export function unrecordedNames(compilation: Compilation, modules: Module[]): string[] {
  const computed = [...allConstants(compilation.compiler, compilation)].flatMap(([name, code]) =>
    code ? [] : name,
  )
  const provided = compilation.valueCacheVersions
    ? modules.flatMap(({ dependencies }) => dependencies.filter(({ type }) => type === 'provided'))
    : []
  return [
    ...computed,
    ...provided.flatMap((dependency) => (dependency as { identifier?: string }).identifier ?? []),
  ]
}

export function bundlerAliases({ options }: Compiler): Record<string, string> {
  const { alias } = options.resolve
  const entries = Array.isArray(alias)
    ? alias.map(({ name, alias: path }) => [name, path] as const)
    : Object.entries(alias || {})
  return Object.fromEntries(
    entries.flatMap(([name, paths]) => {
      const [path] = [paths].flat()
      return path && isAbsolute(path) && !/[$*]/.test(name) ? [[name.replace(/\/$/, ''), path]] : []
    }),
  )
}
