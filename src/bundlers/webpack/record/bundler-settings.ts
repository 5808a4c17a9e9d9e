/** The bundler's constants and aliases, for the manifest. */
import { isAbsolute } from 'node:path'
import { types } from 'node:util'
import type { Compiler } from 'webpack'

type Definitions = Record<string, unknown>

interface KnownPlugin {
  definitions?: Definitions
  /** Rspack's built-in plugins keep their arguments here. */
  _args?: [Definitions]
  keys?: string[]
  defaultValues?: Definitions
}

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

function flatten(definitions: Definitions, prefix: string, into: Record<string, string>): void {
  for (const [key, value] of Object.entries(definitions)) {
    const name = prefix + key
    const code = toCode(value)
    const isObject = code?.startsWith('({') && typeof value === 'object'
    if (isObject) flatten(value as Definitions, `${name}.`, into)
    // Every source that reads one variable mentions `env`, which must not publish them all.
    if (code !== undefined && !/(?:^|\.)env$|^process$/.test(name)) into[name] = code
  }
}

export function bundlerConstants({ options, webpack }: Compiler): Record<string, string> {
  const constants: Record<string, string> = {}
  const { nodeEnv } = options.optimization
  if (nodeEnv) constants['process.env.NODE_ENV'] = JSON.stringify(nodeEnv)
  for (const plugin of options.plugins) {
    const { definitions, _args, keys = [], defaultValues } = (plugin || {}) as KnownPlugin
    if (plugin instanceof webpack.DefinePlugin) flatten(definitions ?? _args?.[0] ?? {}, '', constants)
    if (plugin instanceof webpack.EnvironmentPlugin) {
      for (const key of keys)
        constants[`process.env.${key}`] =
          JSON.stringify(process.env[key] ?? defaultValues?.[key]) ?? 'undefined'
    }
  }
  return constants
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
