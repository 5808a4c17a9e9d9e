/** The settings that a file takes from the app's build: its original's where it has one, or else the usual ones. */
import type { JsxSettings, Language } from '../../manifest/format.js'
import type { AppModule, Release } from '../release.js'
import type { Inheritance } from './scan-script.js'

/** An app can use several JSX runtimes, and a fork keeps its original's. */
export function jsxFor(original: AppModule | undefined, jsx: JsxSettings): JsxSettings {
  const used = Object.keys(original?.imports ?? {}).flatMap(
    (name) => /^(.+)\/jsx-runtime$/.exec(name)?.[1] ?? [],
  )
  return used.length === 1 ? { runtime: 'automatic', importSource: used[0]! } : jsx
}

export function languageFor(file: string, original: AppModule | undefined, { manifest }: Release): Language {
  const { language = {} } = manifest
  const isTypeScript = /\.[cm]?tsx?$/.test(file)
  return (
    original?.toolchain?.language ??
    (isTypeScript ? language : { keepsAttributeLines: language.keepsAttributeLines })
  )
}

/** The constants that webpack makes of a module's own request. */
export function constantsFor(original: AppModule | undefined, { manifest }: Release): Record<string, string> {
  const [, query = '', fragment = ''] = /(\?[^#]*)?(#.*)?$/s.exec(original?.path ?? '')!
  return {
    __resourceQuery: JSON.stringify(query),
    __resourceFragment: JSON.stringify(fragment),
    ...manifest.define,
  }
}

export function inheritanceFor(original: AppModule | undefined, release: Release): Inheritance {
  const { injected, redirected = [], prelude, globals = [] } = original?.toolchain ?? {}
  const usual = Object.entries(release.injected).filter(([name]) => !globals.includes(name))
  return {
    injected: { ...Object.fromEntries(usual), ...injected },
    redirected: [...redirected, ...release.redirected],
    prelude,
    replacesCommonjs: original?.type === 'commonjs',
  }
}
