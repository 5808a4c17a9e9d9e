import { readFileSync } from 'node:fs'
import type { RuntimeFeatures } from '../manifest/release.js'

/** A file in src/runtime/hosts, as the text of an expression that gives its default export. */
export function runtimeCode(
  host: string,
  { es5, tla, commonjs }: RuntimeFeatures & { es5: boolean },
): string {
  const variant = [host, es5 ? 'es5' : tla && 'tla', commonjs && 'commonjs'].filter(Boolean).join('-')
  return readFileSync(new URL(`bootstrap/${variant}.txt`, DIST_URL), 'utf8')
}
