import { dirname } from 'node:path'
import { createPackageFinder } from '../../ids/packages.js'
import { STYLE_OR_MARKUP, STYLE_QUERY } from '../../options/selection.js'

const ASSET =
  /\.(?:a?png|jpe?g|jfif|gif|svg|ico|cur|bmp|webp|avif|jxl|mp[34]|webm|ogg|wav|flac|aac|opus|mov|m4a|vtt|woff2?|eot|[ot]tf|webmanifest|pdf|txt|wasm)$/i
const ASSET_QUERY = /[?&](?:url|raw|inline|no-inline|(?:shared)?worker|worker_file)(?:[&=]|$)/

/** What a module is, if it is not a script. */
export function nonScriptKind({
  file,
  query = '',
}: {
  file: string
  query?: string
}): 'asset' | 'style' | 'json' | undefined {
  if (ASSET_QUERY.test(query) || (ASSET.test(file) && !query)) return 'asset'
  if (STYLE_OR_MARKUP.test(file) || STYLE_QUERY.test(query)) return 'style'
  return file.endsWith('.json') ? 'json' : undefined
}

/** Whether Node would take a file for an ES module, whatever it holds. `compiled` lets it be TypeScript or JSX. */
export function isNodeEsm(
  file: string,
  { compiled = false, packages = createPackageFinder() } = {},
): boolean {
  if ((compiled ? /\.m[jt]s$/ : /\.mjs$/).test(file)) return true
  return (
    (compiled ? /\.[jt]sx?$/ : /\.js$/).test(file) && packages.scopeOf(dirname(file))?.json.type === 'module'
  )
}
