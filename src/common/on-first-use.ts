import { createRequire } from 'node:module'

/** A package that is loaded when it is first needed. A build that only wants IDs needs few of them. */
export function onFirstUse<Exports>(specifier: string): () => Exports {
  let exports: Exports | undefined
  return () => (exports ??= createRequire(DIST_URL)(specifier) as Exports)
}
