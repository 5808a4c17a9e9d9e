/** The loader for webpack and Rspack. The plugin gives it its work, so that none of that code is loaded twice. */
import type { LoaderContext } from 'webpack'
import type { HandedTree, LoaderOptions } from './bundlers/webpack/load/loader-protocol.js'

export default function overridesLoader(
  this: LoaderContext<LoaderOptions>,
  content: Buffer,
  map?: string,
  meta?: { webpackAST?: HandedTree },
): void {
  const done = this.async()
  // webpack would blame the last loader, which is this one.
  if (!ArrayBuffer.isView(content))
    return done(
      new Error(`Loader (${this.loaders[this.loaderIndex + 1]?.path}) didn't return a Buffer or String`),
    )
  this.getOptions()
    .transform(this, { content, tree: meta?.webpackAST })
    .then(
      (output) =>
        output
          ? done(null, output.code, map, { ...meta, webpackAST: output.tree } as never)
          : done(null, content, map, meta as never),
      done,
    )
}

// Images and fonts that a pattern happens to match must pass through unchanged.
overridesLoader.raw = true
