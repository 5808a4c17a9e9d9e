import type { InputOptions } from 'rolldown'
import type { ProvidedNames } from '../../../manifest/record/toolchain-effects.js'

/** What Rolldown's `transform.inject` imports for free names. It does so after every plugin has run. */
export const providedNames = ({ transform }: InputOptions): ProvidedNames =>
  new Map(
    Object.entries(transform?.inject ?? {}).map(([variable, source]) => [
      variable,
      typeof source === 'string' ? [source, 'default'] : source,
    ]),
  )
