/** What a compilation made of one module. */
import { readFileSync } from 'node:fs'
import { stripVTControlCharacters } from 'node:util'
import type { Compilation, LoaderContext, Module, NormalModule, WebpackError } from 'webpack'
import { mediaTypeOf } from '../../../common/asset-types.js'
import { STYLE_OR_MARKUP } from '../../../options/selection.js'
import type { Failure, Output } from '../driver.js'

type CssEntry = [id: string, css: string, media?: string, map?: unknown, supports?: string, layer?: string]
type CssList = CssEntry[] & { locals?: Record<string, string> }

function cssOf([, css, media, , supports, layer]: CssEntry): string {
  const wrappers = [
    layer !== undefined && `@layer ${layer}`,
    media && `@media ${media}`,
    supports && `@supports (${supports})`,
  ]
  return wrappers.reduce<string>((inner, wrapper) => (wrapper ? `${wrapper} {\n${inner}\n}` : inner), css)
}

/** A loader may emit a file that a rule names, and nothing of this build is published. */
function embedEmitted(css: string, { _module }: LoaderContext<unknown>): string {
  const emitted = Object.entries(_module?.buildInfo?.assets ?? {})
  return css.replace(/(?<=url\(\s*["']?)(?!data:)([^"')\s?#]+)(?:\?[^"')\s#]*)?/g, (url, path: string) => {
    const [name, source] = emitted.find(([file]) => path.endsWith(file)) ?? []
    return source ? `data:${mediaTypeOf(name!)};base64,${source.buffer().toString('base64')}` : url
  })
}

/** Runs css-loader's module, as the loaders that extract CSS do. */
export async function takeStyle(loader: LoaderContext<unknown>, remaining: string): Promise<Output> {
  const request = `${loader.resourcePath}.webpack[javascript/auto]!=!!!${remaining}`
  const value: CssList | { default: CssList } = await loader.importModule(request, {
    publicPath: '',
    baseUri: 'overrides://',
  })
  const { default: list, ...named } = Array.isArray(value) ? { default: value } : value
  const names = Object.entries<string>({ ...list.locals, ...named }).filter(
    ([, text]) => typeof text === 'string',
  )
  const exports = names.length || list.locals ? Object.fromEntries(names) : undefined
  const isText = Object.values(list.locals ?? {}).every((local) => typeof local === 'string')
  const code = embedEmitted(list.map(cssOf).join('\n'), loader)
  return { kind: 'style', code, exports, ...(!isText && { values: list.locals }) }
}

export function outputOf(module: Module): Output {
  const { type, resource, loaders } = module as NormalModule
  const original = module.originalSource()!
  const file = resource.replace(/\?.*/s, '')
  if (type === 'asset/source')
    return { kind: 'script', code: `export default ${JSON.stringify(original.source().toString())}` }
  if (type.startsWith('asset')) return { kind: 'asset', bytes: original.buffer() }
  const { source, map } = original.sourceAndMap()
  const code = source.toString()
  if (type === 'json') return { kind: 'json', code }
  // The bundler's own CSS support, or a file that no rule covers.
  if (type.startsWith('css') || (!loaders?.length && STYLE_OR_MARKUP.test(file)))
    return { kind: 'style', code }
  // file-loader gives the URL of a file that it emits.
  if (Object.keys(module.buildInfo?.assets ?? {}).length && !code.includes('function'))
    return { kind: 'asset', bytes: readFileSync(file) }
  return { kind: 'script', code, map: map ?? undefined }
}

/** A loader's own words, without the bundler's heading or a stack. */
function failureOf(error: WebpackError & { error?: { loc?: { line: number; column: number } } }): Failure {
  const message = stripVTControlCharacters(error.message)
    .replace(/^ *(?:│|╰─▶)? *(?:× )?/gm, '')
    .replace(/^(?:Module (?:build failed|Error) ?(?:\(from .*\))?:?\s*)+/, '')
    .replace(/^(?:Error: )?Execution of module code from module graph \(.*\) failed: /, '')
    .replace(/^ *at .*\n?/gm, '')
    .trim()
  const place = error.error?.loc
  return { message, ...(place?.line && { line: place.line, column: (place.column || 0) + 1 }) }
}

/** A stylesheet fails in the module that css-loader made of the same file. */
export function failuresIn({ errors }: Compilation, module: Module): Failure[] {
  const { resource } = module as NormalModule
  const own = (errors as WebpackError[]).filter(
    (error) => (error.module as NormalModule | undefined)?.resource === resource,
  )
  return own
    .filter((error) => !error.module!.identifier().includes('?importer!'))
    .slice(0, 1)
    .map(failureOf)
}
