/** Which files the `expose`, `shared` and `keep` options pick. */
import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import type { ResolvedOptions } from './options.js'
import { createMatcher, isSpecifier, listOf, type Matcher } from './patterns.js'

export type SelectionOptions = Pick<
  ResolvedOptions,
  'context' | 'expose' | 'shared' | 'keep' | 'jsx' | 'framework' | 'trim'
>

export interface Selection {
  expose: Matcher
  shared: Matcher
  keep: Matcher
  /** What is put into the build for overrides: package specifiers and absolute paths. */
  sharedImports: string[]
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

export function select({ expose, shared, keep, context, jsx, framework, trim }: SelectionOptions): Selection {
  const stat = (path: string): ReturnType<typeof statSync> => statSync(path, { throwIfNoEntry: false })
  const patterns: (string | RegExp)[] = [REACT]
  const sharedImports = jsx?.runtime === 'automatic' ? [`${jsx.importSource}/jsx-runtime`] : []

  for (const item of listOf(shared)) {
    if (!isSpecifier(item)) {
      patterns.push(item)
      continue
    }
    const local = resolve(context, item)
    // A bare name is a package, even beside a file or folder of that name.
    const endings = /[/\\]|\.[cm]?[jt]sx?$/.test(item) ? [local, `${local}/index`] : []
    const file = endings
      .flatMap((stem) => SCRIPT_ENDINGS.map((end) => stem + end))
      .find((path) => stat(path)?.isFile())
    if (file) sharedImports.push(resolve(file))
    else if (endings.length > 0 && stat(local)) patterns.push(item)
    else sharedImports.push(item.startsWith('.') ? local : item)
  }

  return {
    expose: createMatcher(expose, context),
    shared: createMatcher(patterns, context),
    keep: createMatcher(keep, context),
    sharedImports: [...new Set([...sharedImports, ...(framework === 'react' && expose ? ['react'] : [])])],
    framework,
    trim,
  }
}
