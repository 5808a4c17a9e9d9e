import type { Compilation } from 'webpack'
import { hasPlaceholder } from '../../../runtime/release-placeholder.js'
import { fillRelease, mayBePage } from '../../page-release.js'

/** Call it after the HTML plugins have emitted, and before content hashes are final and files are compressed. */
export function fillPages(compilation: Compilation, release: string): void {
  const { RawSource } = compilation.compiler.webpack.sources
  for (const name of Object.keys(compilation.assets).filter(mayBePage)) {
    const page = compilation.assets[name]!.source().toString()
    if (hasPlaceholder(page)) compilation.updateAsset(name, new RawSource(fillRelease(page, release)))
  }
}
