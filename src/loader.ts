/** The loader for webpack and Rspack. The plugin gives it its work, so that none of that code is loaded twice. */
import type { LoaderContext } from 'webpack'
import type { LoaderOptions } from './bundlers/webpack/load/loader-protocol.js'

export default function overridesLoader(
  this: LoaderContext<LoaderOptions>,
  content: Buffer,
  map?: string,
  meta?: Record<string, unknown>,
): void {
  const done = this.async()
  this.getOptions()
    .transform(this, content)
    .then(
      // A syntax tree from an earlier loader would be used in place of the new code.
      (code) => (code === undefined ? done(null, content, map, meta as never) : done(null, code, map)),
      done,
    )
}

// Images and fonts that a pattern happens to match must pass through unchanged.
overridesLoader.raw = true
