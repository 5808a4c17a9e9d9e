/** Which files the `expose`, `shared` and `keep` options pick. */
import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { OverridesError } from '../common/errors.js'
import type { ResolvedOptions } from './options.js'
import { createMatcher, isSpecifier, listOf, type Matcher } from './patterns.js'

export type SelectionOptions = Pick<
  ResolvedOptions,
  'context' | 'expose' | 'shared' | 'lazyShared' | 'keep' | 'jsx' | 'framework' | 'trim'
>

export interface Selection {
  expose: Matcher
  shared: Matcher
  keep: Matcher
  /** What is put into the build for overrides: package specifiers and absolute paths. */
  sharedImports: string[]
  /** Those of `sharedImports` that go into lazy chunks. */
  lazyImports: string[]
  framework: SelectionOptions['framework']
  trim: SelectionOptions['trim']
}

/** These are not scripts, whatever a loader makes of them. Overrides bring their own CSS. */
export const STYLESHEET = /\.(?:css|s[ac]ss|less|styl|stylus|p(?:ost)?css)$/
export const STYLE_OR_MARKUP = /\.(?:css|s[ac]ss|less|styl|stylus|p(?:ost)?css|html?|ejs)$/
export const STYLE_QUERY = /[?&]type=style\b/

/**
 * Overrides may use JSX even if no exposed module does, and a component that a script brings needs the page's React.
 * Neither is ever shaken, so that costs nothing.
 */
const REACT = /[\\/]node_modules[\\/]react[\\/](?:jsx-runtime|index)\.js$/

const SCRIPT_ENDINGS = ['', '.js', '.jsx', '.ts', '.tsx', '.mjs', '.mts', '.cjs', '.cts']

/** What to import for a specifier: a package, or an absolute path. Nothing for a folder, which is a pattern. */
function requestFor(specifier: string, context: string): string | undefined {
  const stat = (path: string): ReturnType<typeof statSync> => statSync(path, { throwIfNoEntry: false })
  const local = resolve(context, specifier)
  // A bare name is a package, even beside a file or folder of that name.
  const stems = /[/\\]|\.[cm]?[jt]sx?$/.test(specifier) ? [local, `${local}/index`] : []
  const file = stems
    .flatMap((stem) => SCRIPT_ENDINGS.map((end) => stem + end))
    .find((path) => stat(path)?.isFile())
  if (file) return resolve(file)
  if (stems.length > 0 && stat(local)) return undefined
  return specifier.startsWith('.') ? local : specifier
}

function lazyRequestFor(specifier: string, context: string): string {
  const request = isSpecifier(specifier) && requestFor(specifier, context)
  if (request) return request
  throw new OverridesError(
    `Option \`lazyShared\` has "${specifier}", which names no one module. Name a package or a file, or move it to \`shared\`.`,
  )
}

export function select(options: SelectionOptions): Selection {
  const { expose, shared, lazyShared = [], keep, context, jsx, framework, trim } = options
  const patterns: (string | RegExp)[] = [REACT]
  const eager = jsx?.runtime === 'automatic' ? [`${jsx.importSource}/jsx-runtime`] : []
  for (const item of listOf(shared)) {
    const request = isSpecifier(item) && requestFor(item, context)
    if (request) eager.push(request)
    else patterns.push(item)
  }
  if (framework === 'react' && expose) eager.push('react')
  const lazy = [lazyShared].flat().map((specifier) => lazyRequestFor(specifier, context))

  return {
    expose: createMatcher(expose, context),
    shared: createMatcher(patterns, context),
    keep: createMatcher(keep, context),
    sharedImports: [...new Set([...eager, ...lazy])],
    // The stand-ins of components need their framework from the start.
    lazyImports: lazy.filter((request) => !eager.includes(request) && request !== framework),
    framework,
    trim,
  }
}
