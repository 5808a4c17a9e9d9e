/** Reads a folder from its overrides and stylesheets outwards, and resolves every import on the way. */
import { mediaTypeOf } from '../../common/asset-types.js'
import { toLogicalPath } from '../../ids/logical-path.js'
import {
  asWarning,
  diagnosticOf,
  errorAt,
  InputError,
  MOST_PER_FILE,
  START,
  tooMany,
} from '../diagnostics.js'
import { decodeFolder, sourcesOf } from '../read/folder.js'
import type { Edge, FolderGraph } from './graph.js'
import { forkedSource } from '../forks/records.js'
import { asSharedPath, sharedEntryFor } from './advice.js'
import {
  findDifferences,
  findPicturesAsComponents,
  findReplacedComponent,
  USE_PROJECT,
} from './differences.js'
import { findUnboundNames } from './unbound-names.js'
import { findMistakes, keptAsset } from './mistakes.js'
import { suggest } from '../suggest.js'
import { isRelative, toAppPath, toFolderPath } from '../paths.js'
import { own, type AppModule, type Release } from '../release.js'
import { Resolver, type Target } from './resolve.js'
import { isCssModule, type StyleScan } from '../read/scan-style.js'
import type { Request, ScriptScan } from '../read/script-scan.js'
import { locate, type Script, type Text } from '../read/transpile.js'
import type { CompileOptions, Diagnostic, Folder, FolderInput } from '../types.js'
import { attachPrepared } from './toolchain.js'
import { readPrepared } from './toolchain-content.js'
import { isStyleFile, readContent, type Unit } from '../read/unit.js'

const explicit = (specifier: string): string => (isRelative(specifier) ? specifier : `./${specifier}`)

type FrontEnd = Pick<CompileOptions, 'transform' | 'project'>

const isRoot = ({ file, original, appModule }: Unit): boolean =>
  !!original || file.endsWith('.css') || (isStyleFile(file) && !!appModule)

class Linker {
  readonly graph: FolderGraph
  private readonly resolver: Resolver

  constructor(release: Release) {
    this.graph = { release, units: new Map(), edges: new Map(), diagnostics: [] }
    this.resolver = new Resolver(release, this.graph.units)
  }

  async run(folder: Folder, { transform, project }: FrontEnd): Promise<void> {
    const { release, units, edges, diagnostics } = this.graph
    for (const [file, source] of sourcesOf(folder)) this.add(file, source)
    this.findForks(folder)
    const roots = project
      ? attachPrepared(this.graph, await project.prepare(folder, release.manifest))
      : [...units.values()].filter(isRoot)
    for (const unit of roots) edges.set(unit, [])

    // A Map's iterator also visits the entries that are added on the way.
    for (const unit of edges.keys()) {
      if (unit.hasFailed) continue
      try {
        const content = unit.prepared ? readPrepared(unit) : await readContent(unit, release, transform)
        unit.content = content
        if (content.kind === 'script') this.linkScript(unit, content.text, content.scan)
        if (content.kind === 'asset') diagnostics.push(...findReplacedComponent(unit))
        if (content.kind === 'style') this.linkStyle(unit, content.text, content.scan)
      } catch (error) {
        diagnostics.push(diagnosticOf(error))
      }
    }
    this.reportUnused()
  }

  private add(file: string, source: string): void {
    const { release, units, diagnostics } = this.graph
    const appModule = release.find(toAppPath(file))
    const path = appModule?.path ?? toLogicalPath(toAppPath(file))
    const rival = units.get(path)
    if (rival) {
      const message = `${rival.file} has the same logical path, "${path}".\nRemove or rename one of them.`
      diagnostics.push(errorAt('duplicate', file, START, message))
    } else
      units.set(path, {
        file,
        source,
        appModule,
        original: isStyleFile(file) ? undefined : release.overriddenBy(file),
      })
  }

  private findForks(folder: Folder): void {
    for (const unit of this.graph.units.values()) {
      if (!unit.original) continue
      const { path, source } = unit.original
      unit.forkedFrom = source === unit.source ? source : forkedSource(folder, path)
    }
  }

  private connect(unit: Unit, edge: Edge): void {
    const { edges } = this.graph
    edges.get(unit)!.push(edge)
    if (edge.target.unit && !edges.has(edge.target.unit)) edges.set(edge.target.unit, [])
  }

  private missing(unit: Unit, text: Text, start: number, specifier: string, found?: AppModule): Diagnostic {
    const { release } = this.graph
    const id = release.manifest.release
    const share = (entry: string): string => `add "${entry}" to the plugin's \`shared\` option and rebuild`
    let message: string
    const isInOriginal = ['"', "'"].some((mark) => unit.forkedFrom?.includes(mark + specifier + mark))
    if (isInOriginal && !found && !unit.prepared) {
      message =
        `"${specifier}" is not in release ${id}, as the app's build takes this import out of the original.\n` +
        `${USE_PROJECT}, or wrap the original (eject --wrap).`
    } else if (found) {
      message = `Release ${id} has "${specifier}", but not for overrides to import.\nTo allow it, ${share(sharedEntryFor(specifier, found, release))}.`
    } else {
      const names = this.resolver.suggest(specifier, unit).join(', ')
      const path = this.resolver.appPathOf(specifier, unit)
      message =
        `"${specifier}" is not in release ${id} or in this folder.\n` +
        (names ? `The nearest are: ${names}.` : 'Check the path.') +
        (path === undefined
          ? ` For a package, ${share(specifier)}.`
          : ` For a file of the app's, ${share(asSharedPath(path))}.`)
    }
    return errorAt('missing-module', unit.file, locate(text, start), message)
  }

  private linkScript(unit: Unit, text: Script, scan: ScriptScan): void {
    const { diagnostics } = this.graph
    diagnostics.push(...scan.diagnostics)
    const most = diagnostics.length + MOST_PER_FILE
    for (const request of scan.requests) {
      if (diagnostics.length > most) throw new InputError(tooMany(unit.file))
      const { specifier, suffix, kind, start } = request
      if (request.unreachable) continue
      if (suffix !== undefined) {
        this.linkChoices(unit, text, request)
        continue
      }
      const target = request.isLogicalPath
        ? this.resolver.at(specifier)
        : (this.resolver.resolve(specifier, unit) ??
          (kind === 'url' ? this.resolver.resolve(explicit(specifier), unit) : undefined))
      if (target && (target.unit ?? target.module.importable)) {
        if (kind === 'url' && !isAsset(target)) {
          const message = `"${specifier}" is not an asset, so it has no URL.\nImport it instead.`
          diagnostics.push(errorAt('unsupported', unit.file, locate(text, start), message))
        } else
          this.connect(unit, { request, specifier, target, isOwnNamespace: importsItself(unit, specifier) })
        continue
      }
      const diagnostic = this.missing(unit, text, start, specifier, target?.module)
      // The bundler left it out of the original too, so it found that this code never runs.
      const pruned = (kind === 'require' || kind === 'dynamic') && unit.original?.source === unit.source
      diagnostics.push(request.guarded || pruned ? asWarning(diagnostic) : diagnostic)
    }
    const { release, edges } = this.graph
    diagnostics.push(
      ...findMistakes(unit, text, scan, edges.get(unit)!),
      ...(unit.prepared?.origin ? [] : findUnboundNames(unit, text, scan, release)),
      ...findPicturesAsComponents(unit, text, scan, edges.get(unit)!),
      ...(unit.prepared ? [] : findDifferences(unit, text, edges.get(unit)!, release)),
    )
  }

  /** For a specifier that is chosen at run time. */
  private linkChoices(unit: Unit, text: Text, request: Request): void {
    const { specifier: prefix, suffix = '', alternatives, start } = request
    const { diagnostics } = this.graph
    const found = alternatives
      ? this.resolver.resolveAll(alternatives, unit)
      : this.resolver.expand(prefix, suffix, unit)
    for (const [specifier, target] of found) this.connect(unit, { request, specifier, target })
    if (alternatives) {
      for (const specifier of alternatives.filter((other) => !found.has(other)))
        diagnostics.push(asWarning(this.missing(unit, text, start, specifier)))
    } else if (!found.size && prefix) diagnostics.push(this.missing(unit, text, start, `${prefix}*${suffix}`))
    else if (!found.size && !request.guarded) {
      const message =
        'This require() names no folder, so it finds no module.\nStart its specifier with one: require(`./locales/${name}`).'
      diagnostics.push(asWarning(errorAt('missing-module', unit.file, locate(text, start), message)))
    }
  }

  private linkStyle(unit: Unit, text: Text, scan: StyleScan): void {
    const { diagnostics } = this.graph
    const most = diagnostics.length + MOST_PER_FILE
    const refuse = (code: string, start: number, message: string): void => {
      if (diagnostics.push(errorAt(code, unit.file, locate(text, start), message)) > most)
        throw new InputError(tooMany(unit.file))
    }
    const resolve = (specifier: string): Target | undefined =>
      unit.prepared?.targets.get(specifier) ??
      this.resolver.resolve(explicit(specifier), unit) ??
      this.resolver.resolve(specifier.replace(/^~/, ''), unit)

    for (const { specifier, start } of scan.imports) {
      const target = resolve(specifier)
      if (target?.unit && isStyleFile(target.unit.file)) this.connect(unit, { specifier, target })
      // The app's own stylesheets are on the page already.
      else if (!target?.module)
        refuse('missing-module', start, `"${specifier}" is not a stylesheet in this folder.`)
    }
    for (const part of scan.parts) {
      if (typeof part === 'string' || !('url' in part)) continue
      const target = resolve(part.url) ?? resolve(part.url.replace(/[?#].*/, ''))
      // A stylesheet needs no module of the app's for an asset that the folder replaces.
      const replacement = target?.module && this.graph.units.get(target.module.path)
      if (replacement && isAsset({ unit: replacement }))
        this.connect(unit, { specifier: part.url, target: { unit: replacement } })
      else if (target && isAsset(target)) this.connect(unit, { specifier: part.url, target })
      else {
        const message =
          `"${part.url}" is neither an image or a font in this folder nor an asset that overrides may import.\n` +
          'Put the file in the folder, or host it and give its full URL.'
        refuse('missing-module', part.start, message)
      }
    }
    if (scan.composes !== undefined && !unit.appModule?.importable)
      refuse('unsupported', scan.composes, '`composes` is not built in.\nPut both classes on the element.')
    if ((isCssModule(unit.file) || unit.prepared?.exports) && unit.appModule?.importable)
      this.connect(unit, { specifier: unit.appModule.path, target: { module: unit.appModule } })
  }

  private idleAsset(file: string): string {
    const { importable, manifest } = this.graph.release
    const replaceable = importable.filter((module) => module.replaceable).map(({ path }) => path)
    const names = suggest(toAppPath(file), replaceable).map(toFolderPath).join(', ')
    return (
      `No override or stylesheet uses this file, and it replaces no asset of release ${manifest.release}.\n` +
      (names ? `The nearest that can be replaced are: ${names}. ` : '') +
      'Use it from an override or a stylesheet, or expose a module that imports its URL and rebuild.'
    )
  }

  private unmatched({ file, appModule }: Unit): Diagnostic {
    const { exposed, manifest } = this.graph.release
    const names = suggest(
      toLogicalPath(toAppPath(file)),
      exposed.map(({ path }) => path),
    ).map(toFolderPath)
    const message = mediaTypeOf(file)
      ? this.idleAsset(file)
      : appModule
        ? `Release ${manifest.release} does not expose "${appModule.path}", and no override imports this file.\n` +
          "Add it to the plugin's `expose` option and rebuild."
        : `This file matches no exposed module of release ${manifest.release}, and no override imports it.\n` +
          (names.length
            ? `Rename it or delete it. The nearest exposed modules are: ${names.join(', ')}.`
            : 'Delete it.')
    return errorAt('unmatched', file, START, message)
  }

  /** The files that a file's text seems to import: those for types too, and even if it does not compile. */
  private mentions(unit: Unit): Unit[] {
    return [...unit.source.matchAll(/\b(?:from|import|require)[\s(]*(['"])(.+?)\1/g)].flatMap(
      (match) => this.resolver.resolve(match[2]!, unit)?.unit ?? [],
    )
  }

  /** No override imports this CSS module, so only the app's elements can have its classes. */
  private reportDeadClasses({ file, appModule }: Unit, classes: string[]): void {
    const known = new Set(appModule?.exports?.map((name) => name.replaceAll('-', '').toLowerCase()))
    const isDead = (name: string): boolean =>
      !appModule?.importable ||
      (!appModule.open && !known.has('default') && !known.has(name.replaceAll('-', '').toLowerCase()))
    const dead = classes.filter(isDead).map((name) => `.${name}`)
    if (!dead.length) return
    const message =
      `No override imports this file, and release ${this.graph.release.manifest.release} gives overrides no such class: ${dead.join(', ')}.\n` +
      "Give it the path of one of the app's CSS modules, and add that to the plugin's `shared` option."
    this.graph.diagnostics.push(errorAt('unmatched', file, START, message))
  }

  private reportUnused(): void {
    const { units, edges, diagnostics } = this.graph
    const imported = new Set([...edges.values()].flat().map(({ target }) => target.unit))
    for (const unit of edges.keys()) {
      const { content, appModule, file } = unit
      if (content?.kind === 'style') {
        if (!imported.has(unit)) this.reportDeadClasses(unit, content.scan.classes)
      } else if (unit.original?.keptBy) {
        diagnostics.push(...keptAsset(unit, this.graph))
      } else if (appModule && !unit.original && !unit.hasFailed) {
        const message = `"${appModule.path}" is not exposed, so only overrides see this file. The app keeps its own.`
        diagnostics.push(asWarning(errorAt('unexposed', file, START, message)))
      }
    }
    const used = new Set(
      [...units.values()].filter((unit) => edges.has(unit) || unit.isIncluded || unit.hasFailed),
    )
    if (used.size === units.size) return
    for (const unit of used) for (const other of this.mentions(unit)) used.add(other)
    const unused = [...units.values()].filter((unit) => !used.has(unit))
    // The helpers of a misnamed override are not at fault themselves.
    const helpers = new Set(unused.flatMap((unit) => this.mentions(unit).filter((other) => other !== unit)))
    const roots = unused.filter((unit) => !helpers.has(unit))
    for (const unit of roots.length ? roots : unused) diagnostics.push(this.unmatched(unit))
  }
}

const importsItself = ({ original, forkedFrom }: Unit, specifier: string): boolean =>
  forkedFrom !== undefined && own(original!.imports, specifier) === original!.path

const isAsset = ({ unit, module }: Target): boolean =>
  unit ? !!mediaTypeOf(unit.file) : !!module.importable && (module.type === 'asset' || !!module.replaceable)

export async function link(input: FolderInput, release: Release, frontEnd: FrontEnd): Promise<FolderGraph> {
  if (frontEnd.project && frontEnd.transform)
    throw new TypeError(
      "Give `project` or `transform`, not both: the app's own toolchain does the transforming.",
    )
  const linker = new Linker(release)
  const { folder, diagnostics } = decodeFolder(input)
  linker.graph.diagnostics.push(...diagnostics)
  if (!diagnostics.length) await linker.run(folder, frontEnd)
  return linker.graph
}
