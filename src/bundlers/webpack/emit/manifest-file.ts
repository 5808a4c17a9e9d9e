import { join, posix } from 'node:path'
import type { Compiler } from 'webpack'
import type { ResolvedOptions } from '../../../options/options.js'
import { hiddenFolder } from '../../../manifest/hidden-file.js'

/** The compilers of an array of configs are all made in one tick, which is as long as this remembers. */
const claimed = new Set<string>()

/** The manifest's name, changed if another configuration writes that file. Call it once the options have their defaults. */
export function claimManifestFile(
  { options }: Compiler,
  wanted: string,
  { hidesManifest, context }: ResolvedOptions,
): { name: string; isHidden: boolean; warning?: string } {
  // A server's output is not public, and its manifest must not take the place of the browser's.
  const isHidden = hidesManifest && !(options.externalsPresets.node && !options.externalsPresets.web)
  const { dir, name: stem, ext } = posix.parse(wanted)
  const pathOf = (name: string): string => join(isHidden ? hiddenFolder(context) : options.output.path!, name)
  let name = wanted
  for (let count = 2; claimed.has(pathOf(name)); count++) name = posix.join(dir, `${stem}.${count}${ext}`)
  claimed.add(pathOf(name))
  queueMicrotask(() => claimed.clear())
  if (name === wanted) return { name, isHidden }
  return {
    name,
    isHidden,
    warning:
      `As another configuration writes ${wanted} to the same folder, this one's manifest is ${name}. ` +
      'Give each configuration a plugin with its own `manifest`, or with `manifest: false`.',
  }
}
