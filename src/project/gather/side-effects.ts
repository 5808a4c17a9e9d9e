import { dirname, relative, sep } from 'node:path'
import picomatch from 'picomatch'
import type { Checkout } from '../checkout/checkout.js'

/** False for a file whose package says that it does nothing but export. */
export function mayHaveSideEffects({ packages }: Checkout, file: string): boolean {
  const scope = packages.scopeOf(dirname(file))
  const flag = scope?.json.sideEffects
  if (!scope || !Array.isArray(flag)) return flag !== false
  const path = relative(scope.root, file).replaceAll(sep, '/')
  return flag.some((glob: string) => picomatch.isMatch(path, `**/${glob.replace(/^\.\//, '')}`))
}
