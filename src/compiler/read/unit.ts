/** A file of the folder, read according to its kind. */
import { mediaTypeOf } from '../../common/asset-types.js'
import { SCRIPT_EXTENSION } from '../../ids/logical-path.js'
import { fail, positionAt, START } from '../diagnostics.js'
import type { ScriptScan } from './script-scan.js'
import { base64Of, isBinaryFile } from './binary-files.js'
import { findConflict } from './find-conflict.js'
import { constantsFor, inheritanceFor, jsxFor, languageFor } from './inheritance.js'
import { readJsonFile } from './json-file.js'
import { extensionOf } from '../paths.js'
import type { AppModule, Release } from '../release.js'
import { scanStyle, type StyleScan } from './scan-style.js'
import { scanScript } from './scan-script.js'
import { applyTransform, transpile, type Script, type Text } from './transpile.js'
import type { PreparedFile, Transform } from '../types.js'

export type Content =
  | { kind: 'script'; text: Script; scan: ScriptScan; css?: string }
  | { kind: 'style'; text: Text; scan: StyleScan }
  | { kind: 'json'; value: unknown; text: string }
  | { kind: 'asset'; dataUrl: string }

export interface Unit {
  file: string
  source: string
  /** The app's module at the same logical path, exposed or not. */
  appModule: AppModule | undefined
  /** The module that it replaces. Helpers have none, and neither have styles, which add to the original. */
  original: AppModule | undefined
  /** The original's text, if a fork record or the text itself shows that this file began as a copy of it. */
  forkedFrom?: string
  /** Missing until the file has been read, and if it has an error. */
  content?: Content
  /** With a project: what its toolchain made of the file, and where each import leads. */
  prepared?: PreparedFile & { targets: Map<string, Target>; constants: Record<string, string> }
  /** With a project: the toolchain put it into another file. */
  isIncluded?: boolean
  /** With a project: the toolchain made nothing of it, and has said why. */
  hasFailed?: boolean
}

/** An override is reached through the runtime, as its `module`. A helper or a stylesheet is a `unit`. */
export type Target = { module: AppModule; unit?: undefined } | { unit: Unit; module?: undefined }

export const isStyleFile = (file: string): boolean => /\.(?:css|s[ac]ss|less|styl)$/.test(file)

/** Quotes and parentheses are escaped too, as code may put the URL in a bare `url()`. */
function svgUrl(code: string): string {
  const wellFormed = new TextDecoder().decode(new TextEncoder().encode(code))
  const escaped = encodeURIComponent(wellFormed).replace(
    /['()]/g,
    (char) => `%${char.charCodeAt(0).toString(16)}`,
  )
  return `data:image/svg+xml,${escaped}`
}

/** Throws an `InputError`. */
export async function readContent(
  { file, source, appModule }: Unit,
  release: Release,
  transform?: Transform,
): Promise<Content> {
  // The media type goes by the name, as a browser's own data URL of a font may have none.
  if (isBinaryFile(file))
    return { kind: 'asset', dataUrl: `data:${mediaTypeOf(file)};base64,${base64Of(source)}` }
  const conflict = findConflict(source)
  if (conflict >= 0) {
    const message =
      'This merge conflict is not resolved.\nKeep the lines that you want, and delete the markers.'
    fail('conflict', file, positionAt(source, conflict), message)
  }
  const text = await applyTransform(file, source, transform)
  const transformed = text.code !== source
  const extension = extensionOf(file)
  if (extension === '.json') return { kind: 'json', ...readJsonFile(text.code, file) }
  if (extension.toLowerCase() === '.svg' && text.code.trimStart().startsWith('<'))
    return { kind: 'asset', dataUrl: svgUrl(text.code) }
  if (extension === '.css' || (transformed && isStyleFile(file)))
    return { kind: 'style', text, scan: scanStyle(text) }
  if (!transformed && !SCRIPT_EXTENSION.test(file)) {
    const remedy = isStyleFile(file) ? 'or write it as CSS' : 'or wrap the original (eject --wrap)'
    const message = `The compiler does not read ${extension || 'such'} files.\nCompile it with --project, convert it in the \`transform\` hook, ${remedy}.`
    fail('unsupported', file, START, message)
  }
  const script = transpile(text, jsxFor(appModule, release.manifest.jsx), {
    language: languageFor(file, appModule, release),
    mayBeCommonjs: appModule?.type === 'commonjs',
  })
  try {
    return {
      kind: 'script',
      text: script,
      css: text.css,
      scan: scanScript(script, constantsFor(appModule, release), inheritanceFor(appModule, release)),
    }
  } catch (error) {
    if (error instanceof RangeError) fail('limit', file, START, 'The code is nested too deeply.')
    throw error
  }
}
