import { MagicString } from 'magic-string'
import type { Outline } from '../../../analysis/outline.js'
import { parse, type ParseResult } from '../../../analysis/parse.js'
import type { Options } from '../../../options/options.js'
import { applyFramework } from '../../framework.js'
import type { HandedTree } from './loader-protocol.js'

interface Script {
  code: string
  /** The edited code is parsed only if this is read. */
  readonly parsed: ParseResult
  /** What a loader handed over, while that still fits the code. */
  tree?: HandedTree
}

/** Notes a module's components in its outline, and gives its code as the `framework` option needs it. */
export function withFramework(
  script: Script,
  outline: Outline,
  request: string,
  framework: Options['framework'],
): Script {
  const edit = applyFramework(outline, script.parsed.program, request, framework)
  if (!edit) return script
  const edited = new MagicString(script.code)
  edit(edited, '__webpack_module__.declare')
  const code = edited.toString()
  return {
    code,
    get parsed() {
      return parse(code)
    },
  }
}
