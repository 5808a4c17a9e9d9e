import type { Build } from './build.js'
import type { Copy } from '../analysis/importers.js'
import type { Locator } from '../ids/locate.js'
import type { Named } from './write.js'
import type { ResolvedOptions } from '../options/options.js'
import { createMatcher, type Matcher } from '../options/patterns.js'

export function unmatchedPatterns(build: Build, expose: Matcher, { context }: ResolvedOptions): string[] {
  const files = [...build.exposed.values()].map(({ file }) => file)
  return expose.include
    .filter(({ regexp }) => !files.some((file) => regexp.test(file)))
    .map(
      ({ text }) =>
        `The \`expose\` pattern ${text} matches no script or JSON module in this build. ` +
        `Globs start from ${context}. Correct the pattern, or remove it.`,
    )
}

export function copyWarnings(
  copies: Copy[],
  names: ReadonlyMap<string, Named>,
  { ignoreCopies, context }: ResolvedOptions,
  locator: Locator,
): string[] {
  if (ignoreCopies === true) return []
  const ignored = createMatcher(ignoreCopies || [], context)
  const warnings = copies
    .filter(({ file, silenced }) => !silenced && !ignored.matches(file))
    .map(({ file, line, column, name, exposed }) => {
      const what = name === '*' ? 'the exports' : `"${name}"`
      return (
        `${locator.locate(file).file}:${line}:${column}: this copies ${what} of ${names.get(exposed)!.path} as the module loads, ` +
        'so it misses an override that is applied after that.\n' +
        'Read it inside a function, or add this file to `expose`. To accept it, put `// overrides-ignore` above the line, or use `ignoreCopies`.'
      )
    })
  return [...new Set(warnings)].sort()
}

export function idleOptions(options: ResolvedOptions, expose: Matcher): string[] {
  if (expose.include.length > 0) return []
  return (
    [
      'live',
      'shared',
      'lazyShared',
      'framework',
      'trim',
      'lazyTable',
      'keep',
      'sources',
      'invalidateGlobal',
    ] as const
  )
    .filter((name) => options[name] && String(options[name]))
    .map(
      (name) =>
        `Option \`${name}\` does nothing without \`expose\`. Say which modules may be replaced, or remove it.`,
    )
}
