/** The parts of the manifest that let a fork be compiled as its original was. */
import { isAbsolute } from 'node:path'
import { SCRIPT_EXTENSION } from '../ids/logical-path.js'
import type { JsxSettings } from './format.js'

/** A package name or an alias, rather than a path or a loader chain. */
export const isBare = (request: string): boolean => !/^\.\.?(?:\/|$)|!/.test(request) && !isAbsolute(request)

export function detectJsx(specifiers: Record<string, string>): JsxSettings {
  const sources = Object.keys(specifiers).flatMap(
    (specifier) => /^(.+)\/jsx-runtime$/.exec(specifier)?.[1] ?? [],
  )
  // Wrappers such as Emotion's import React's runtime as well.
  const importSource = sources.find((source) => source !== 'react') ?? sources[0]
  return importSource
    ? { runtime: 'automatic', importSource }
    : { runtime: 'classic', pragma: 'React.createElement', pragmaFrag: 'React.Fragment' }
}

/** Aliases that a resolver plugin or tsconfig supplied show only in their use: `@/lib/money` gave `src/lib/money`. */
export function inferAliases(specifiers: Record<string, string>): Record<string, string> {
  const aliases: Record<string, string> = {}
  for (const [specifier, path] of Object.entries(specifiers)) {
    const from = specifier.replace(SCRIPT_EXTENSION, '').split('/')
    const to = path.split('/')
    const length = from.length
    while (from.length > 1 && to.length > 1 && from.at(-1) === to.at(-1)) {
      from.pop()
      to.pop()
    }
    if (from.length < length && from[0] !== to[0]) aliases[from.join('/')] ??= to.join('/')
  }
  return aliases
}

/** Every source that reads one variable mentions `env`, which must not publish them all. So each stands alone. */
export function splitEnvObjects(define: Record<string, string>): Record<string, string> {
  const split = ([name, code]: [string, string]): [string, string][] => {
    if (!/(?:^|\.)env$|^process$/.test(name) || !/^[\s(]*\{/.test(code)) return [[name, code]]
    try {
      const members = Object.entries(JSON.parse(code.replace(/^\s*\((.*)\)\s*$/s, '$1')) as object)
      return members.flatMap(([key, value]) => split([`${name}.${key}`, JSON.stringify(value)]))
    } catch {
      // It is code, so a fork that reads from it is told that the value is missing.
      return []
    }
  }
  const entries = Object.entries(define)
  return Object.fromEntries([
    ...entries.flatMap(split),
    ...entries.filter((entry) => split(entry)[0]?.[0] === entry[0]),
  ])
}

/** A constant that no exposed module mentions may be a secret that the bundle does not hold, so it stays out. */
export function mentionedConstants(
  define: Record<string, string>,
  sources: () => string[],
): Record<string, string> {
  return Object.fromEntries(
    Object.entries(define).filter(([expression]) => {
      if (expression === 'process.env.NODE_ENV') return true
      const name = expression.replace(/^.*[. ]/, '').replaceAll('$', '\\$')
      const word = new RegExp(`(?<![\\w$])${name.replace(/[^\w$\\]/g, '.')}(?![\\w$])`)
      return sources().some((source) => word.test(source))
    }),
  )
}
