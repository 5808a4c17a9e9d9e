import { toLogicalPath } from '../ids/logical-path.js'
import { findMoved, mappingHint } from './compare-manifests.js'
import { diagnosticOf, formatDiagnostic, isError } from '../compiler/diagnostics.js'
import { hasChanged, readRecord, recordFiles, type Fork } from '../compiler/read/fork-records.js'
import type { FolderGraph } from '../compiler/link/graph.js'
import { link } from '../compiler/link/link.js'
import { decodeText } from '../compiler/read/decode-text.js'
import { toAppPath } from '../compiler/paths.js'
import { releaseOf, type AppModule } from '../compiler/release.js'
import type { FolderInput } from '../compiler/types.js'
import type { CheckOptions, CheckResult, FileStatus, Status } from './types.js'
import type { Unit } from '../compiler/read/unit.js'
import { namesOfUnit } from '../compiler/link/exported-names.js'
import { verify } from '../compiler/link/verify.js'

const ORDER: Status[] = ['fine', 'stale', 'broken']
const worst = (statuses: Status[]): Status => ORDER.findLast((status) => statuses.includes(status)) ?? 'fine'

/** The original as the override's author knew it. */
type Base = Pick<AppModule, 'hash' | 'source' | 'exports'> & { release: string; wraps: boolean }
type Finding = [status: Status, reason: string]

function compareWithBase(unit: Unit, original: AppModule, base: Base, graph: FolderGraph): Finding[] {
  const findings: Finding[] = []
  // A wrapper runs the new original, so it misses no change.
  if (!base.wraps && hasChanged(base, original))
    findings.push(['stale', `The original has changed since release ${base.release}.`])
  const replaced = namesOfUnit(unit, graph).names.filter((name) => base.exports?.includes(name))
  const gone = original.type === 'esm' ? replaced.filter((name) => !original.exports?.includes(name)) : []
  if (gone.length && !original.open) {
    const reason = `It replaces exports that the original no longer has: ${gone.join(', ')}.`
    findings.push([gone.length === replaced.length ? 'broken' : 'stale', reason])
  }
  return findings
}

/** The files that a file cannot work without. */
function helpersOf(unit: Unit, { edges }: FolderGraph): Set<Unit> {
  const reached = new Set([unit])
  for (const next of reached) for (const { target } of edges.get(next) ?? []) reached.add(target.unit ?? unit)
  return reached
}

/** Whether each override in a folder is fine, stale or broken on a release. It never throws on bad input. */
export async function check(
  input: FolderInput,
  { manifest, previous, ...frontEnd }: CheckOptions,
): Promise<CheckResult> {
  const release = releaseOf(manifest)
  const before = previous && releaseOf(previous)
  const graph = await link(input, release, frontEnd)
  const diagnostics = verify(graph)

  const forks = new Map<string, Fork>()
  for (const path of graph.units.size ? recordFiles(input) : []) {
    try {
      const record = input[path]!
      const fork = readRecord(path, typeof record === 'string' ? record : decodeText(record, path))
      forks.set(release.find(fork.module)?.path ?? fork.module, fork)
    } catch (error) {
      diagnostics.push(diagnosticOf(error))
    }
  }

  const errors = new Map<string, Finding[]>()
  for (const error of diagnostics.filter(isError))
    errors.set(error.file, [...(errors.get(error.file) ?? []), ['broken', formatDiagnostic(error)]])

  const files = new Map<string, FileStatus>()
  const record = (file: string, module: string | undefined, findings: Finding[]): unknown =>
    files.set(file, {
      file,
      ...(module !== undefined && { module }),
      status: worst(findings.map(([status]) => status)),
      reasons: findings.map(([, reason]) => reason),
    })

  for (const [file, findings] of errors) record(file, undefined, findings)
  for (const unit of graph.units.values()) {
    // What a toolchain split off a file, or brought along with it, overrides nothing.
    if (unit.prepared?.partOf ?? unit.prepared?.origin) continue
    const path = unit.appModule?.path ?? toLogicalPath(toAppPath(unit.file))
    const fork = forks.get(path)
    const old = before?.overriddenBy(unit.file)
    const base: Base | undefined = fork
      ? { ...fork, wraps: fork.kind === 'wrapper' }
      : old && {
          ...old,
          release: previous!.release,
          wraps: !!graph.edges.get(unit)?.some(({ target }) => target.module === unit.appModule),
        }
    let findings = [...helpersOf(unit, graph)].flatMap(({ file }) => errors.get(file) ?? [])

    if (unit.appModule?.exposed || unit.appModule?.replaceable) {
      if (base) findings.push(...compareWithBase(unit, unit.appModule, base, graph))
    } else if (base) {
      const candidates = release.exposed.filter((module) => !before?.modules.has(module.path))
      const moved = !unit.appModule && findMoved({ ...base, path }, candidates)
      const hint = moved ? ` ${mappingHint(path, moved)}` : ''
      // That error's advice, to rename or delete the file, would be at odds with the hint.
      const unmatched = diagnostics.find(({ code, file }) => code === 'unmatched' && file === unit.file)
      if (moved && unmatched)
        findings = findings.filter(([, reason]) => reason !== formatDiagnostic(unmatched))
      findings.unshift(['broken', `"${path}" is ${unit.appModule ? 'no longer exposed' : 'gone'}.${hint}`])
    } else continue
    record(unit.file, path, findings)
  }

  const sorted = [...files.values()].sort((a, b) => (a.file < b.file ? -1 : 1))
  return { status: worst(sorted.map(({ status }) => status)), files: sorted, diagnostics }
}
