import { join } from 'node:path'
import {
  InputError,
  upgrade as upgradeFolder,
  type ForkUpgrade,
  type UpgradeOptions,
} from '../../compiler.js'
import { movesFor } from '../../forks/follow.js'
import { releaseOf } from '../../compiler/release.js'
import { defineCommand, EXIT, FLAGS } from '../command.js'
import { chooseFolders, readWholeFolder } from '../read-folder.js'
import { readManifest } from '../read-manifest.js'
import { indent, print, printJson, withProgress } from '../terminal.js'
import { unifiedDiff } from '../unified-diff.js'
import { findResolutions, saveUpgrade } from '../upgrade-folders.js'

/** One folder is merged while others wait for the disk. */
const FOLDERS_AT_ONCE = 8

interface Report {
  folder: string
  forks: (ForkUpgrade & { diff?: string })[]
  /** Why the folder was left as it was. */
  error?: string
}

async function upgradeOne(folder: string, options: UpgradeOptions, dryRun: boolean): Promise<Report> {
  try {
    const before = readWholeFolder(folder)
    const result = upgradeFolder(before.files, options)
    const { folder: next, forks } = result
    if (!dryRun) {
      await saveUpgrade(folder, before, result)
      return { folder, forks }
    }
    const diffOf = ({ file, renamedFrom = file }: ForkUpgrade): string =>
      unifiedDiff(before.files[renamedFrom]!, next[file]!, [join(folder, renamedFrom), join(folder, file)])
    return { folder, forks: forks.map((fork) => ({ ...fork, diff: diffOf(fork) })) }
  } catch (error) {
    if (!(error instanceof InputError) && !(error as NodeJS.ErrnoException).syscall) throw error
    return { folder, forks: [], error: (error as Error).message }
  }
}

function printReport({ folder, forks, error }: Report): void {
  if (error) print(`failed    ${folder}\n${indent(error, 10)}`)
  for (const { file, outcome, conflicts, reason, renamedFrom, resolvedFrom, diff } of forks) {
    if (outcome === 'current') continue
    const places = conflicts.length ? conflicts.map((line) => `:${line}:1`) : ['']
    for (const place of places)
      print(
        `${outcome.padEnd(8)}  ${join(folder, file)}${place}${renamedFrom ? ` (was ${renamedFrom})` : ''}`,
      )
    if (reason) print(indent(reason, 10))
    if (resolvedFrom) print(indent(`A conflict was resolved as in ${resolvedFrom.join(' and ')}.`, 10))
    if (diff) print(diff)
  }
}

function readMove(text: string): [from: string, to: string] {
  const [from, to, more] = text.split('=')
  if (!from || !to || more !== undefined)
    throw new InputError(`"${text}" is not a move.\nWrite it as --move src/views/card=src/tiles/card.`)
  return [from, to]
}

export const upgrade = defineCommand({
  summary: "Merge a release's changes into every fork.",
  usage: '[dir...]',
  arity: Infinity,
  flags: {
    manifest: FLAGS.manifest,
    previous: {
      value: 'file',
      help: "The earlier release's manifest. Overrides then follow the files that moved.",
    },
    move: { value: 'from=to', repeats: true, help: 'Move the overrides of one module to another.' },
    accept: { value: 'module', repeats: true, help: "Say that this module's wrappers fit the release." },
    each: FLAGS.each,
    'dry-run': { help: 'Show the changes, and write nothing.' },
    json: FLAGS.json,
  },
  notes:
    'The release must be built with `sources`. What cannot be merged gets conflict markers that hold both sides.\n' +
    'Resolve a conflict in one folder and run it again: the folders beside it with that conflict follow.\n' +
    'Exit codes: 0 done, 1 a conflict or a file that was skipped, 2 bad usage or input.',
  async run(named, { 'dry-run': dryRun = false, accept, move = [], ...flags }) {
    const manifest = await readManifest(flags.manifest)
    const previous = flags.previous === undefined ? undefined : await readManifest(flags.previous)
    const moves = Object.fromEntries(move.map(readMove))
    // A misspelt move is refused once, and not once for each folder.
    movesFor(releaseOf(manifest), undefined, moves)
    const directories = chooseFolders(named, flags.each)
    const options = { manifest, previous, moves, accept, resolutions: findResolutions(directories) }
    const folders = await withProgress(
      'Upgraded',
      directories,
      (folder) => upgradeOne(folder, options, dryRun),
      FOLDERS_AT_ONCE,
    )
    const totals = { current: 0, merged: 0, conflict: 0, skipped: 0 }
    for (const { outcome } of folders.flatMap(({ forks }) => forks)) totals[outcome]++

    if (flags.json) printJson({ release: manifest.release, dryRun, totals, folders })
    else {
      folders.forEach(printReport)
      const summary = `${totals.merged} merged, ${totals.conflict} with conflicts, ${totals.skipped} skipped, ${totals.current} up to date`
      print(`Forks on release ${manifest.release}: ${summary}.${dryRun ? ' Nothing was written.' : ''}`)
    }
    return totals.conflict || totals.skipped || folders.some(({ error }) => error) ? EXIT.failed : EXIT.ok
  },
})
