import { InputError } from '../compiler/diagnostics.js'
import { toAppPath } from '../compiler/paths.js'
import { isBinaryFile } from '../compiler/read/binary-files.js'
import { inStyleOf, normalizeText } from '../compiler/read/decode-text.js'
import { findConflict } from '../compiler/read/find-conflict.js'
import { validateFolder } from '../compiler/read/folder.js'
import { forkOf, hasChanged, recordPath, writeRecord, type Fork } from '../compiler/read/fork-records.js'
import { releaseOf, type AppModule, type Release } from '../compiler/release.js'
import type { Folder } from '../compiler/types.js'
import { adviceOnMisfit } from './advice.js'
import { movesFor, planEntries, type Entry } from './follow.js'
import { findLostKeys, isJsonPatch } from './lost-names.js'
import { mendImports } from './mend-imports.js'
import { conflictsIn } from './merge/markers.js'
import { merge } from './merge/merge.js'
import { applyResolutions } from './resolutions.js'
import { signaturesOf } from './signatures.js'
import type { ForkUpgrade, UpgradeOptions, UpgradeResult } from './types.js'
import { findMisfits } from './wrappers.js'

/** What becomes of one file. */
interface Step {
  text: string
  /** Its new record, if that changes. */
  fork?: Fork
  report?: Partial<ForkUpgrade>
}

const linesOfConflicts = (text: string): number[] => conflictsIn(text).map(({ start }) => start)

class Upgrader {
  readonly entries: Entry[]
  private readonly options: UpgradeOptions
  private readonly release: Release
  private readonly before: Release | undefined
  private readonly moved = new Map<string, string>()

  constructor(folder: Folder, options: UpgradeOptions) {
    this.options = options
    this.release = releaseOf(options.manifest)
    this.before = options.previous && releaseOf(options.previous)
    const moves = movesFor(this.release, this.before, options.moves ?? {})
    this.entries = planEntries(folder, this.release, this.before, moves)
    for (const [path, { to, doubt }] of moves)
      if (!doubt && to.path !== path) this.moved.set(path, to.file ?? to.path)
    // A file of the folder that stays where it is, is still what its importers mean.
    for (const { path, file, to } of this.entries) if (file === to) this.moved.delete(path)
  }

  private mend(text: string, { file, to, module }: Entry, isFork = false): string {
    const { release: after, before = after, moved } = this
    const original = isFork ? module : undefined
    return mendImports(text, { from: toAppPath(file), to: toAppPath(to), before, after, moved, original })
  }

  private upgradeWrapper(entry: Entry, module: AppModule, given: string): Step | string {
    const { to, record, old, path } = entry
    const text = this.mend(given, entry)
    const takes = signaturesOf(module)
    const isAccepted = this.options.accept?.some(
      (name) => name === path || this.release.find(name) === module,
    )
    const isCurrent = record && !hasChanged(record.fork, module)
    const earlier = isCurrent ? undefined : (record?.fork.takes ?? (old && signaturesOf(old)))
    const misfits = earlier && takes && !isAccepted ? findMisfits(to, text, earlier, takes) : []
    if (misfits.length) {
      const reason = `${misfits.join(' ')}\n${adviceOnMisfit(module.path)}`
      // It still moves, and its record goes on saying what it was written for.
      const fork =
        record && entry.file !== to ? { ...record.fork, module: module.path, takes: earlier } : undefined
      return text === given && entry.file === to
        ? reason
        : { text, fork, report: { outcome: 'conflict', reason } }
    }
    const isOutdated =
      record &&
      (path !== module.path ||
        (takes && earlier && JSON.stringify(takes) !== JSON.stringify(record.fork.takes)))
    return {
      text,
      fork: isAccepted || isOutdated ? { ...forkOf(module, 'wrapper', this.release), takes } : undefined,
    }
  }

  private upgradePatch({ file, to, record, old }: Entry, module: AppModule, text: string): Step | string {
    const earlier = record?.fork.source ?? old?.source
    const lost = earlier && module.source && findLostKeys(file, text, earlier, module.source)
    if (lost && to === file) return lost
    const isOutdated = record && (to !== file || (module.source && hasChanged(record.fork, module)))
    const fork = isOutdated
      ? { ...forkOf(module, 'fork', this.release), source: lost ? earlier : (module.source ?? earlier) }
      : undefined
    return { text, fork, report: lost ? { outcome: 'conflict', reason: lost } : undefined }
  }

  private upgradeFork(entry: Entry, module: AppModule, fork: Fork, given: string): Step | string {
    const { resolutions = [], manifest } = this.options
    const hadMarkers = findConflict(given) >= 0
    const earlier = applyResolutions(entry.file, fork.module, given, hadMarkers ? resolutions : [])
    if (findConflict(earlier.text) >= 0) {
      const reason = [
        'It still has conflict markers. Resolve them, then upgrade again.',
        ...earlier.reasons,
      ].join(' ')
      if (!earlier.from.length || entry.to !== entry.file) return reason
      const report = { outcome: 'conflict' as const, reason, resolvedFrom: earlier.from }
      return { text: earlier.text, fork: { ...fork, conflicted: earlier.text }, report }
    }

    const isChanged = hasChanged(fork, module)
    if (isChanged && module.source === undefined)
      return "The manifest holds no source. Build the release with the plugin's `sources` option."
    const ours = this.mend(earlier.text, entry, true)
    const next = { ...forkOf(module, 'fork', this.release), source: module.source ?? fork.source }
    const isMoved = entry.to !== entry.file || fork.file !== next.file
    if (!isChanged && !isMoved && !hadMarkers) return { text: ours }

    const merged = merge({
      file: entry.to,
      base: this.mend(fork.source!, entry, true),
      ours,
      theirs: next.source!,
      labels: { ours: 'override', theirs: `release ${manifest.release}` },
    })
    const { text, from, reasons } = applyResolutions(
      entry.to,
      module.path,
      merged.text,
      merged.conflicts.length ? resolutions : [],
    )
    const resolvedFrom = [...new Set([...earlier.from, ...from])]
    const hasConflicts = merged.conflicts.length > 0 && findConflict(text) >= 0
    const report: Partial<ForkUpgrade> = hasConflicts
      ? { outcome: 'conflict', reason: [...merged.reasons, ...reasons].join(' ') }
      : { outcome: 'merged' }
    if (resolvedFrom.length) report.resolvedFrom = resolvedFrom
    return { text, fork: hasConflicts ? { ...next, conflicted: text } : next, report }
  }

  /** A string says why the file is left as it is. */
  stepFor(entry: Entry, text: string): Step | string {
    const { module, record, obstacle, old } = entry
    if (obstacle) return obstacle
    if (module?.exposed && isJsonPatch(entry.file, text)) return this.upgradePatch(entry, module, text)
    if (record?.fork.kind === 'fork') return this.upgradeFork(entry, module!, record.fork, text)
    if (record && findConflict(text) >= 0)
      return 'It still has conflict markers. Resolve them, then upgrade again.'
    return module?.exposed && (record || old)
      ? this.upgradeWrapper(entry, module, text)
      : { text: this.mend(text, entry) }
  }
}

/**
 * Carries a folder to a release: it merges each original's changes into its fork, and with `previous`, moves
 * overrides after their originals. Throws an `InputError` for a bad path or a damaged record.
 */
export function upgrade(folder: Folder, options: UpgradeOptions): UpgradeResult {
  const [fault] = validateFolder(folder)
  if (fault) throw new InputError(fault)
  const upgrader = new Upgrader(folder, options)
  const next = { ...folder }

  const forks = upgrader.entries.flatMap((entry): ForkUpgrade | [] => {
    const { file, to, record, candidate } = entry
    const given = folder[file]!
    const before = isBinaryFile(file) ? given : normalizeText(given)
    const step = upgrader.stepFor(entry, before)
    if (typeof step === 'string')
      return {
        file,
        module: entry.path,
        outcome: 'skipped',
        conflicts: [],
        reason: step,
        ...(candidate && { candidate }),
      }

    const isChanged = step.text !== before || to !== file
    if (to !== file) delete next[file]
    next[to] = step.text === before ? given : inStyleOf(given, step.text)
    if (step.fork) {
      const isKept = record?.fork.module === step.fork.module
      if (record && !isKept) delete next[record.file]
      next[isKept ? record.file : recordPath(step.fork.module)] = writeRecord(step.fork)
    }
    if (!record && !isChanged) return []
    return {
      file: to,
      ...(to !== file && { renamedFrom: file }),
      module: entry.module?.path ?? entry.path,
      outcome: isChanged ? 'merged' : 'current',
      conflicts: step.report?.outcome === 'conflict' ? linesOfConflicts(step.text) : [],
      ...step.report,
    }
  })
  return { folder: next, forks }
}
