/** The imports that Next.js gives a meaning of its own. */
import { readFileSync } from 'node:fs'
import { FRAMEWORK_REQUEST } from '../../../bundlers/next/public-paths.js'
import { mediaTypeOf } from '../../../common/asset-types.js'
import { digest } from '../../../ids/hash.js'
import type { Output, ResolvedModule, Tools } from '../driver.js'

const FONT_RULES = 'next-font-rules:'
/** next/dynamic lists module IDs, by which the server's HTML preloads the original's chunks. */
const WEAK_ID = /\brequire\.resolveWeak\((["']).*?\1\)/g
const IMAGE_URL = /^(export default \{"src":)"[^"]*"/

/** The release has no such file for the image optimiser to fetch, and next/image shows a data URL as it is. */
function embedImage(code: string, file: string): string {
  const url = `data:${mediaTypeOf(file)};base64,${readFileSync(file).toString('base64')}`
  return code.replace(IMAGE_URL, `$1"${url}"`)
}

export function nextTools(tools: Tools): Tools {
  const fontRules = new Map<string, Output>()

  /** A font's exports are more than class names, so it becomes a script that imports its rules. */
  function splitFont({ code, values }: Output & { kind: 'style' }): Output {
    const id = FONT_RULES + digest(code)
    fontRules.set(id, { kind: 'style', code })
    return { kind: 'script', code: `import '${id}'\nexport default ${JSON.stringify(values)}` }
  }

  async function load(module: ResolvedModule): Promise<Output | undefined> {
    const output = fontRules.get(module.id) ?? (await tools.load(module))
    if (output?.kind === 'style') return output.values ? splitFont(output) : output
    if (output?.kind !== 'script') return output
    const { file = '' } = module
    if (mediaTypeOf(file)) return { kind: 'script', code: embedImage(output.code, file) }
    // Padded, so that the source map still fits.
    return { ...output, code: output.code.replace(WEAK_ID, (call) => 'null'.padEnd(call.length)) }
  }

  return {
    load,
    loadsImages: true,
    async resolve(from) {
      if (fontRules.has(from.specifier)) return { id: from.specifier, query: '', from }
      // The file depends on the router, and the linker knows these by name.
      return FRAMEWORK_REQUEST.test(from.specifier) ? undefined : tools.resolve(from)
    },
  }
}
