import type { RuleSetCondition, RuleSetRule } from 'webpack'
import { digest } from '../../../ids/hash.js'
import { escapeRegExp } from '../../../ids/locate.js'
import { listOf, type Matcher } from '../../../options/patterns.js'
import {
  STYLE_OR_MARKUP,
  STYLE_QUERY,
  type Selection,
  type SelectionOptions,
} from '../../../options/selection.js'
import type { WebpackLike } from '../bundler.js'
import { LINK_FILE } from '../../link-file.js'
import type { LoaderOptions } from './loader-protocol.js'

/** RegExps only, so that Rspack tests them without calling into JavaScript. */
const condition = (matchers: Matcher[]): RuleSetCondition => ({
  or: matchers
    .filter(({ include }) => include.length > 0)
    .map(({ include, exclude }) => {
      const any = { or: include.map(({ regexp }) => regexp) }
      return exclude.length > 0 ? { and: [any, { not: { or: exclude } }] } : any
    }),
})

/** A hash of the options that decide what the loader does, and on which files. */
export function selectorOf({
  context,
  expose,
  shared,
  lazyShared,
  keep,
  jsx,
  framework,
  trim,
}: SelectionOptions): string {
  const spellings = [context, new RegExp(escapeRegExp(context)).source, context.replaceAll('/', '\\/')]
  const patterns = [expose, shared, lazyShared, keep].map((list) =>
    listOf(list).map((item) =>
      spellings.reduce((text, spelling) => text.replace(spelling, ''), String(item)),
    ),
  )
  return digest(JSON.stringify([patterns, jsx, framework, trim]))
}

/** `first` goes before the user's rules and `last` after them: a later rule's settings win. */
export function createRules(
  bundler: WebpackLike,
  selector: string,
  selection: Selection,
  loader: { loader: string; options: LoaderOptions },
): { first: RuleSetRule[]; last: RuleSetRule[] } {
  // The name is part of each module's identifier, so a changed option is a miss in webpack's persistent cache.
  const use = [{ ...loader, ident: `overrides-${selector}` }]
  const scripts = (files: RuleSetCondition): RuleSetRule => ({
    resource: { and: [files, { not: STYLE_OR_MARKUP }] },
    resourceQuery: { not: STYLE_QUERY },
  })
  const whole = condition([selection.expose, selection.shared])

  return {
    first: [
      // The first post loader listed runs last.
      {
        ...scripts({ or: [LINK_FILE, condition([selection.expose, selection.shared, selection.keep])] }),
        enforce: 'post',
        use,
      },
      // See json-script.ts.
      ...(bundler.optOut
        ? []
        : [{ resource: { and: [/\.json$/, whole] }, resourceQuery: /^$/, type: 'javascript/auto' }]),
    ],
    last: [
      // Otherwise importers would go past an exposed barrel to the modules behind it.
      { ...scripts(whole), sideEffects: true },
    ],
  }
}
