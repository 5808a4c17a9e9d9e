import { isError } from './diagnostics.js'
import { emitScript } from './emit/emit-script.js'
import { link } from './link/link.js'
import { releaseOf } from './release.js'
import type { CompileOptions, CompileResult, Folder } from './types.js'
import { verify } from './link/verify.js'

/** Compiles a folder into one script, and runs none of it. Bad input gives diagnostics, never an exception. */
export async function compile(folder: Folder, options: CompileOptions): Promise<CompileResult> {
  const { manifest, name = 'overrides', transform, sourceMap = true } = options
  const graph = await link(folder, releaseOf(manifest), transform)
  const diagnostics = verify(graph)
  if (diagnostics.some(isError)) return { ok: false, diagnostics }
  const { script, map, styles } = emitScript(graph, name, sourceMap)
  const modules = [...graph.units.values()].flatMap(({ original }) => original?.path ?? [])
  return { ok: true, script, map, modules, styles, diagnostics }
}
