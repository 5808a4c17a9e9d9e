import { groupBy } from '../common/group-by.js'
import { toLogicalPath } from '../ids/logical-path.js'
import {
  asWarning,
  diagnosticOf,
  errorAt,
  formatDiagnostic,
  isError,
  START,
} from '../compiler/diagnostics.js'
import { USE_UPGRADE } from '../compiler/link/advice.js'
import { namesOfUnit } from '../compiler/link/exported-names.js'
import type { FolderGraph } from '../compiler/link/graph.js'
import { link } from '../compiler/link/link.js'
import { verify } from '../compiler/link/verify.js'
import { toAppPath } from '../compiler/paths.js'
import { decodeText } from '../compiler/read/decode-text.js'
import { decodeFolder } from '../compiler/read/folder.js'
import { hasChanged, readRecord, recordFiles, type Fork } from '../compiler/read/fork-records.js'
import { isStyleFile, type Unit } from '../compiler/read/unit.js'
import { releaseOf, type AppModule, type Release } from '../compiler/release.js'
import type { Diagnostic, FolderInput } from '../compiler/types.js'
import { adviceOnMisfit, adviceOnMove } from './advice.js'
import { guessMove, movesBetween, type Move } from './find-moves.js'
import { findLostKeys, findLostStyleNames, isJsonPatch } from './lost-names.js'
import { signaturesOf } from './signatures.js'
import type { CheckOptions, CheckResult, FileStatus, Status } from './types.js'
import { upgrade } from './upgrade.js'
import { findMisfits } from './wrappers.js'

const ORDER: Status[] = ['fine', 'stale', 'broken']
export const worst = (statuses: Status[]): Status =>
  ORDER.findLast((status) => statuses.includes(status)) ?? 'fine'

const UNCHECKED =
  'The original has changed, and without its source in both releases, whether this wrapper still fits cannot be read.\n' +
  'Give --previous a manifest that has `sources`, or look at the page with `verify` and then run `upgrade --accept`.'

type Finding = [status: Status, reason: string]

/** The original as the override's author knew it. */
type Base = Pick<AppModule, 'hash' | 'source' | 'exports'> & Pick<Fork, 'release' | 'kind' | 'takes'>

/** Judges the files of one linked folder against what they were written for. */
class Checker {
  readonly warnings: Diagnostic[] = []
  private readonly graph: FolderGraph
  private readonly before: Release | undefined
  private readonly moves: Map<string, Move>
  private readonly forks: Map<string, Fork>

  constructor(graph: FolderGraph, before: Release | undefined, forks: Fork[]) {
    this.graph = graph
    this.before = before
    this.moves = before ? movesBetween(before, graph.release) : new Map()
    this.forks = new Map(forks.map((fork) => [graph.release.find(fork.module)?.path ?? fork.module, fork]))
  }

  pathOf({ appModule, file }: Unit): string {
    return appModule?.path ?? toLogicalPath(toAppPath(file))
  }

  /** What a file stood for in the previous release, at its own place or at the one that it was moved from. */
  private oldModuleOf({ file, appModule }: Unit): AppModule | undefined {
    const [from] = [...this.moves].find(([, { to }]) => to === appModule) ?? []
    return this.before?.find(toAppPath(file)) ?? this.before?.modules.get(from!)
  }

  private baseOf(unit: Unit): Base | undefined {
    const [fork, old] = [this.forks.get(this.pathOf(unit)), this.oldModuleOf(unit)]
    const takes = old && fork?.kind !== 'fork' ? signaturesOf(old) : undefined
    if (fork) return { takes, ...fork }
    if (!old?.exposed && !old?.replaceable) return undefined
    const wraps = this.graph.edges.get(unit)?.some(({ target }) => target.module === unit.appModule)
    return { ...old, release: this.before!.manifest.release, kind: wraps ? 'wrapper' : 'fork', takes }
  }

  /** A wrapper or a patch runs with the new original, so only a change in what it relies on concerns it. */
  private compareWithBase(unit: Unit, original: AppModule, base: Base): Finding[] {
    const { file, source } = unit
    if (!hasChanged(base, original)) return []
    if (isJsonPatch(file, source) && base.source !== undefined && original.source !== undefined) {
      const lost = findLostKeys(file, source, base.source, original.source)
      return lost ? [['stale', lost]] : []
    }
    if (base.kind === 'fork') {
      const remedy = this.forks.has(original.path) ? `\n${USE_UPGRADE}.` : ''
      return [['stale', `The original has changed since release ${base.release}.${remedy}`]]
    }
    const takes = signaturesOf(original)
    if (!takes || !base.takes) this.warnings.push(asWarning(errorAt('unchecked', file, START, UNCHECKED)))
    const misfits = base.takes && takes ? findMisfits(file, source, base.takes, takes) : []
    return misfits.length ? [['stale', `${misfits.join(' ')}\n${adviceOnMisfit(original.path)}`]] : []
  }

  private checkExports(unit: Unit, original: AppModule, base: Base): Finding[] {
    const replaced = namesOfUnit(unit, this.graph).names.filter((name) => base.exports?.includes(name))
    const gone = original.type === 'esm' ? replaced.filter((name) => !original.exports?.includes(name)) : []
    if (!gone.length || original.open) return []
    const reason = `It replaces exports that the original no longer has: ${gone.join(', ')}.`
    return [[gone.length === replaced.length ? 'broken' : 'stale', reason]]
  }

  private checkUse(unit: Unit, original: AppModule): Finding[] {
    const isImported = [...this.graph.edges].some(
      ([other, edges]) => other !== unit && edges.some(({ target }) => target.module === original),
    )
    if (!original.unused || isImported) return []
    return [
      [
        'stale',
        `The app no longer uses "${original.path}": barrels list it, and nothing takes it from them.\nMove the changes to the module that took its place, or delete this file.`,
      ],
    ]
  }

  private checkStyles(unit: Unit): Finding[] {
    const [old, now] = [this.oldModuleOf(unit), unit.appModule]
    const modules: [AppModule, AppModule] | undefined =
      old && now && unit.file.includes('.module.') ? [old, now] : undefined
    const lost =
      this.before && findLostStyleNames({ text: unit.source, modules }, this.before, this.graph.release)
    return lost ? [['stale', lost]] : []
  }

  /** Where the module that a file stood for has gone, if the file has not followed it. */
  moveOf(unit: Unit): Move | undefined {
    const path = this.pathOf(unit)
    const fork = this.forks.get(path)
    const move = this.moves.get(fork?.module ?? this.before?.find(toAppPath(unit.file))?.path ?? path)
    if (unit.appModule)
      return move?.doubt && fork?.release !== this.graph.release.manifest.release ? move : undefined
    const guess = !this.before && fork && guessMove({ ...fork, path }, this.graph.release)
    return guess ? { to: guess } : move
  }

  /** It gives nothing for a file that overrides nothing and is in order. */
  judge(unit: Unit): Finding[] | undefined {
    const { appModule, file } = unit
    const [path, base, move] = [this.pathOf(unit), this.baseOf(unit), this.moveOf(unit)]
    const advice = move ? ` ${adviceOnMove(path, move)}` : ''
    if (appModule?.exposed || appModule?.replaceable) {
      return [
        ...(move ? [['broken', `"${path}" is mapped to another file.${advice}`] as Finding] : []),
        ...(base
          ? [...this.compareWithBase(unit, appModule, base), ...this.checkExports(unit, appModule, base)]
          : []),
        ...this.checkUse(unit, appModule),
      ]
    }
    if (base || (move && isStyleFile(file)))
      return [['broken', `"${path}" is ${appModule ? 'no longer exposed' : 'gone'}.${advice}`]]
    const findings = isStyleFile(file) ? this.checkStyles(unit) : []
    return findings.length ? findings : undefined
  }
}

/** The files that a file cannot work without. */
function helpersOf(unit: Unit, { edges }: FolderGraph): Set<Unit> {
  const reached = new Set([unit])
  for (const next of reached) for (const { target } of edges.get(next) ?? []) reached.add(target.unit ?? unit)
  return reached
}

function readRecords(input: FolderInput, diagnostics: Diagnostic[]): Fork[] {
  return recordFiles(input).flatMap((path) => {
    try {
      const record = input[path]!
      return readRecord(path, typeof record === 'string' ? record : decodeText(record, path))
    } catch (error) {
      diagnostics.push(diagnosticOf(error))
      return []
    }
  })
}

/** Tries the upgrade, and gives that as the remedy for each error that it really mends. */
async function adviseUpgrade(
  input: FolderInput,
  diagnostics: Diagnostic[],
  { manifest, previous, ...frontEnd }: CheckOptions,
): Promise<Diagnostic[]> {
  const isAboutRelease = ({ code }: Diagnostic): boolean =>
    !['syntax', 'record', 'path', 'limit', 'encoding'].includes(code)
  const errors = diagnostics.filter(isError)
  if (!errors.length || !errors.every(isAboutRelease)) return diagnostics
  const { folder, forks } = upgrade(decodeFolder(input).folder, { manifest, previous })
  const merged = forks.filter(({ outcome }) => outcome === 'merged')
  if (!merged.length) return diagnostics

  const remaining = verify(await link(folder, releaseOf(manifest), frontEnd)).filter(isError)
  const failing = groupBy(remaining, ({ file }) => file)
  const mended = new Set(
    merged.filter(({ file }) => !failing.has(file)).map(({ file, renamedFrom = file }) => renamedFrom),
  )
  const remedy = `Run \`upgrade${previous ? ' --previous' : ''}\`, which mends this.`
  return diagnostics.map((diagnostic) =>
    isError(diagnostic) && mended.has(diagnostic.file)
      ? { ...diagnostic, message: `${diagnostic.message.split('\n')[0]}\n${remedy}` }
      : diagnostic,
  )
}

/** Whether each override in a folder is fine, stale or broken on a release. It never throws on bad input. */
export async function check(input: FolderInput, options: CheckOptions): Promise<CheckResult> {
  const { manifest, previous, ...frontEnd } = options
  const graph = await link(input, releaseOf(manifest), frontEnd)
  const found = verify(graph)
  const checker = new Checker(
    graph,
    previous && releaseOf(previous),
    graph.units.size ? readRecords(input, found) : [],
  )
  const diagnostics = await adviseUpgrade(input, found, options)
  const errors = groupBy(diagnostics.filter(isError), ({ file }) => file)

  const files = new Map<string, FileStatus>()
  const record = (file: string, module: string | undefined, findings: Finding[]): unknown =>
    files.set(file, {
      file,
      ...(module !== undefined && { module }),
      status: worst(findings.map(([status]) => status)),
      reasons: findings.map(([, reason]) => reason),
    })
  const asFinding = (error: Diagnostic): Finding => ['broken', formatDiagnostic(error)]

  for (const [file, list] of errors) record(file, undefined, list.map(asFinding))
  for (const unit of graph.units.values()) {
    // What a toolchain split off a file, or brought along with it, overrides nothing.
    const findings = (unit.prepared?.partOf ?? unit.prepared?.origin) ? undefined : checker.judge(unit)
    if (!findings) continue
    // The advice for a file that matches nothing, to rename or delete it, would be at odds with that for a move.
    const isSuperseded = ({ code, file }: Diagnostic): boolean =>
      code === 'unmatched' && file === unit.file && !!checker.moveOf(unit)
    const causes = [...helpersOf(unit, graph)]
      .flatMap(({ file }) => errors.get(file) ?? [])
      .filter((error) => !isSuperseded(error))
    const module =
      isStyleFile(unit.file) && !unit.appModule && !checker.moveOf(unit) ? undefined : checker.pathOf(unit)
    record(
      unit.file,
      module,
      unit.original ? [...causes.map(asFinding), ...findings] : [...findings, ...causes.map(asFinding)],
    )
  }

  const sorted = [...files.values()].sort((a, b) => (a.file < b.file ? -1 : 1))
  return {
    status: worst(sorted.map(({ status }) => status)),
    files: sorted,
    diagnostics: [...diagnostics, ...checker.warnings],
  }
}
