/** Reads a folder from its overrides and stylesheets outwards, and resolves every import on the way. */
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
import { connect, isAsset, type FolderGraph } from './graph.js'
import { findIdleFiles } from './idle-files.js'
import { linkStyle } from './link-style.js'
import { findUnstyledClasses } from './utility-classes.js'
import { forkedSource } from '../read/fork-records.js'
import { asSharedPath, isDroppedByRelease, sharedEntryFor, USE_UPGRADE } from './advice.js'
import {
  findDifferences,
  findJsonDifferences,
  findLostStyles,
  findPicturesAsComponents,
  findReplacedComponent,
  USE_PROJECT,
} from './differences.js'
import { findNextFeatures } from './next-features.js'
import { findOtherCopies } from './other-copies.js'
import { findUnboundNames } from './unbound-names.js'
import { findDelayedEffects, findMistakes } from './mistakes.js'
import { asRelative, toAppPath } from '../paths.js'
import { own, type AppModule, type Release } from '../release.js'
import { Resolver } from './resolve.js'
import { scanStyle } from '../read/scan-style.js'
import type { Request, ScriptScan } from '../read/script-scan.js'
import { locate, type Script, type Text } from '../read/transpile.js'
import type { CompileOptions, Diagnostic, Folder, FolderInput } from '../types.js'
import { importMembers } from './trimmed.js'
import { attachPrepared } from './toolchain.js'
import { readPrepared } from './toolchain-content.js'
import { isStyleFile, readContent, type Unit } from '../read/unit.js'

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
        const content = (unit.content ??= unit.prepared
          ? readPrepared(unit, release)
          : await readContent(unit, release, transform))
        if (content.kind === 'script') this.linkScript(unit, content.text, content.scan)
        if (content.kind === 'script' && content.css) this.addStyles(unit, content.css)
        if (content.kind === 'json' && !unit.prepared) diagnostics.push(...findJsonDifferences(unit))
        if (content.kind === 'asset') diagnostics.push(...findReplacedComponent(unit))
        if (content.kind === 'style') linkStyle(unit, content, this.graph, this.resolver)
      } catch (error) {
        diagnostics.push(diagnosticOf(error))
      }
    }
    const portable = [...edges.keys()].filter(({ prepared }) => !prepared)
    diagnostics.push(
      ...findUnstyledClasses(this.graph, portable),
      ...findIdleFiles(this.graph, this.resolver),
    )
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

  /** The stylesheet that the `transform` hook took out of a file. */
  private addStyles({ file }: Unit, css: string): void {
    const text = { file: `${file}?style`, code: css, maps: [] }
    const content = { kind: 'style', text, scan: scanStyle(text) } as const
    const unit: Unit = { file: text.file, source: css, appModule: undefined, original: undefined, content }
    this.graph.units.set(unit.file, unit)
    this.graph.edges.set(unit, [])
  }

  private missing(unit: Unit, text: Text, start: number, specifier: string, found?: AppModule): Diagnostic {
    const { release } = this.graph
    const id = release.manifest.release
    const share = (entry: string): string => `add "${entry}" to the plugin's \`shared\` option and rebuild`
    let message: string
    const isInOriginal = ['"', "'"].some((mark) => unit.forkedFrom?.includes(mark + specifier + mark))
    if (isInOriginal && isDroppedByRelease(specifier, unit)) {
      message = `"${specifier}" is an import of an earlier original, which release ${id} no longer has.\n${USE_UPGRADE}.`
    } else if (isInOriginal && !found && !unit.prepared) {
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
          (kind === 'url' ? this.resolver.resolve(asRelative(specifier), unit) : undefined))
      if (target && (target.unit ?? target.module.importable)) {
        if (target.module && kind === 'import') importMembers(scan, request, target.module)
        if (kind === 'url' && !isAsset(target)) {
          const message = `"${specifier}" is not an asset, so it has no URL.\nImport it instead.`
          diagnostics.push(errorAt('unsupported', unit.file, locate(text, start), message))
        } else
          connect(this.graph, unit, {
            request,
            specifier,
            target,
            isOwnNamespace: importsItself(unit, specifier),
          })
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
      ...findDelayedEffects(unit, release),
      ...findLostStyles(unit),
      ...findPicturesAsComponents(unit, text, scan, edges.get(unit)!),
      ...findNextFeatures(unit, text, this.graph),
      ...findOtherCopies(unit, this.graph),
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
    for (const [specifier, target] of found) connect(this.graph, unit, { request, specifier, target })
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
}

const importsItself = ({ original, forkedFrom }: Unit, specifier: string): boolean =>
  forkedFrom !== undefined && own(original!.imports, specifier) === original!.path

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
