import { isError } from './diagnostics.js'
import { placeAssets } from './emit/emit-assets.js'
import { emitScript } from './emit/emit-script.js'
import { link } from './link/link.js'
import { releaseOf } from './release.js'
import type { CompileOptions, CompileResult, FolderInput } from './types.js'
import { verify } from './link/verify.js'

/** Compiles a folder into one script, and runs none of it. Bad input gives diagnostics, never an exception. */
export async function compile(folder: FolderInput, options: CompileOptions): Promise<CompileResult> {
  const graph = await link(folder, releaseOf(options.manifest), options)
  const diagnostics = verify(graph)
  if (diagnostics.some(isError)) return { ok: false, diagnostics }
  const { urls, beside: assets } = placeAssets(graph, options)
  const { script, map, styles } = emitScript(graph, urls, options)
  const modules = [...graph.units.values()].flatMap(({ original }) => original?.path ?? [])
  return { ok: true, script, map, modules, styles, assets, diagnostics }
}
