/** Makes a compiled script smaller, and keeps what its errors and components are known by. */
import { MagicString } from 'magic-string'
import type { SourceMap } from '../types.js'
import { layerCode } from './emit-host.js'
import { compose, mapOf } from './emit-script.js'
import { escapeScript } from './escape-script.js'

/** `minify` from terser 5. The caller brings it, so that the compiler stays small. */
export type Terser = (code: string, options: object) => Promise<{ code?: string; map?: unknown }>

export interface MappedScript {
  script: string
  map?: SourceMap
}

/** `const Card = class {}`, whose name terser would not keep. */
const NAMED_BY_VARIABLE = /\b[A-Z][\w$]+(?=\s*=\s*class\b)/g

const LETTERS = 'etnroiasclufpdhmgvybwkxjqzETNROIASCLUFPDHMGVYBWKXJQZ'

const nthName = (n: number): string =>
  LETTERS[n % LETTERS.length] + (n < LETTERS.length ? '' : nthName(Math.floor(n / LETTERS.length) - 1))

/** Stands for a framework's layer, which is minified already, and would take longer than all the rest. */
const LAYER = '__overridesLayer__'

/** Takes a result of `compile`. One module's lines come out the same whatever else is in the script. */
export async function minifyScript({ script, map }: MappedScript, terser: Terser): Promise<MappedScript> {
  const layer = ['react', 'vue']
    .map(layerCode)
    .find((text) => script.includes(text) && !script.includes(LAYER))
  const minified = await terser(layer ? script.replace(layer, LAYER) : script, {
    // Rewriting statements saves little after gzip, and would move the frames that say which override threw.
    compress: false,
    // Terser's own names follow the letters of the whole script.
    mangle: { nth_identifier: { get: nthName }, reserved: script.match(NAMED_BY_VARIABLE) ?? [] },
    // Components and classes are known by these.
    keep_fnames: true,
    keep_classnames: true,
    // A line break is as short as a semicolon, and gives errors a line of their own.
    format: { semicolons: false, preamble: ';' },
    sourceMap: !!map && { asObject: true },
  })
  const whole = new MagicString(`${minified.code!.trimEnd()};\n`)
  if (layer) whole.replace(LAYER, () => layer)
  const code = whole.toString()
  // Terser writes strings anew, without the escapes that make them safe in a page.
  const escaped = escapeScript(code)
  return {
    script: escaped?.toString() ?? code,
    map:
      map &&
      compose([...(escaped ? [mapOf(escaped)] : []), ...(layer ? [mapOf(whole)] : []), minified.map, map]),
  }
}
