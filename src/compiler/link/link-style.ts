/** Resolves what a stylesheet names: other stylesheets, images, fonts and composed classes. */
import { asWarning, errorAt, InputError, MOST_PER_FILE, tooMany } from '../diagnostics.js'
import { asRelative } from '../paths.js'
import { isCssModule } from '../read/scan-style.js'
import { locate } from '../read/transpile.js'
import { isStyleFile, type Content, type Target, type Unit } from '../read/unit.js'
import type { Diagnostic } from '../types.js'
import { USE_PROJECT } from './differences.js'
import { connect, isAsset, type FolderGraph } from './graph.js'
import type { Resolver } from './resolve.js'

export function linkStyle(
  unit: Unit,
  { text, scan }: Content & { kind: 'style' },
  graph: FolderGraph,
  resolver: Resolver,
): void {
  const { diagnostics } = graph
  const most = diagnostics.length + MOST_PER_FILE
  const at = (code: string, start: number, message: string): Diagnostic =>
    errorAt(code, unit.file, locate(text, start), message)
  const refuse = (code: string, start: number, message: string): void => {
    if (diagnostics.push(at(code, start, message)) > most) throw new InputError(tooMany(unit.file))
  }
  const resolve = (specifier: string): Target | undefined =>
    unit.prepared?.targets.get(specifier) ??
    resolver.resolve(asRelative(specifier), unit) ??
    resolver.resolve(specifier.replace(/^~/, ''), unit)

  for (const { specifier, start } of scan.imports) {
    const target = resolve(specifier)
    if (target?.unit && isStyleFile(target.unit.file)) connect(graph, unit, { specifier, target })
    // The app's own stylesheets are on the page already.
    else if (!target?.module)
      refuse('missing-module', start, `"${specifier}" is not a stylesheet in this folder.`)
  }

  for (const part of scan.parts) {
    if (typeof part === 'string' || !('url' in part)) continue
    const found = resolve(part.url) ?? resolve(part.url.replace(/[?#].*/, ''))
    // A stylesheet needs no module of the app's for an asset that the folder replaces.
    const replacement = found?.module && graph.units.get(found.module.path)
    const target = replacement && isAsset({ unit: replacement }) ? { unit: replacement } : found
    if (target && isAsset(target)) connect(graph, unit, { specifier: part.url, target })
    else {
      const message =
        `"${part.url}" is not an image or a font in this folder, or an asset that overrides may import.\n` +
        'Host the file and give its full URL, or put it in the folder.'
      refuse('missing-module', part.start, message)
    }
  }

  for (const { className, from, start } of scan.compositions) {
    if (className === undefined)
      refuse(
        'unsupported',
        start,
        '`composes` needs a rule whose selector is one class.\nGive that class a rule of its own.',
      )
    if (from === undefined || from === 'global') continue
    const target = resolve(from)
    if (target?.unit && isCssModule(target.unit.file) && !target.unit.appModule?.importable)
      connect(graph, unit, { specifier: from, target })
    // The app's own class has what its stylesheet composes.
    else if (!unit.appModule?.importable) {
      const message = `\`composes\` can take classes only from this file, from \`global\`, or from a new CSS module in this folder.\n${USE_PROJECT}, or put both classes on the element.`
      refuse('unsupported', start, message)
    }
  }

  for (const { name, start } of unit.prepared ? [] : scan.directives) {
    const message = `${name} is for a CSS tool that this compiler does not run, and a browser skips it.\n${USE_PROJECT}, or write plain CSS.`
    diagnostics.push(asWarning(at('differs', start, message)))
  }
  if ((isCssModule(unit.file) || unit.prepared?.exports) && unit.appModule?.importable)
    connect(graph, unit, { specifier: unit.appModule.path, target: { module: unit.appModule } })
}
