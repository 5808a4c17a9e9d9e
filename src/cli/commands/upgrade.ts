import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import {
  InputError,
  upgrade as upgradeFolder,
  type Folder,
  type ForkUpgrade,
  type Manifest,
} from '../../compiler.js'
import { isRecordFile } from '../../compiler/read/folder.js'
import { defineCommand, EXIT, FLAGS } from '../command.js'
import { chooseFolders, readWholeFolder, type FolderOnDisk } from '../read-folder.js'
import { readManifest } from '../read-manifest.js'
import { indent, print, printJson, withProgress } from '../terminal.js'
import { unifiedDiff } from '../unified-diff.js'
import { encodeLike, writeFiles } from '../write-files.js'

interface Report {
  folder: string
  forks: (ForkUpgrade & { diff?: string })[]
  /** Why the folder was left as it was. */
  error?: string
}

function save(directory: string, { files, bytes }: FolderOnDisk, next: Folder, forks: ForkUpgrade[]): void {
  const formerly = new Map(forks.map(({ file, renamedFrom = file }) => [file, renamedFrom]))
  // Records go last. If the run stops before them, the next finds the changes already merged, and loses nothing.
  const changed = Object.keys(next)
    .filter((file) => next[file] !== files[file])
    .sort((a, b) => Number(isRecordFile(a)) - Number(isRecordFile(b)))
  const writes = changed.map((file): [string, Buffer] => {
    const old = formerly.get(file) ?? file
    if (!readFileSync(join(directory, old)).equals(bytes.get(old)!))
      throw new InputError(`${old} was saved during the upgrade.\nRun it again.`)
    return [join(directory, file), encodeLike(bytes.get(old)!, next[file]!)]
  })
  writeFiles(writes)
  for (const { renamedFrom } of forks) if (renamedFrom) rmSync(join(directory, renamedFrom))
}

function upgradeOne(folder: string, manifest: Manifest, dryRun: boolean | undefined): Report {
  try {
    const before = readWholeFolder(folder)
    const { folder: next, forks } = upgradeFolder(before.files, { manifest })
    if (!dryRun) {
      save(folder, before, next, forks)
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
  for (const { file, outcome, conflicts, reason, renamedFrom, diff } of forks) {
    if (outcome === 'current') continue
    const places = conflicts.length ? conflicts.map((line) => `:${line}:1`) : ['']
    for (const place of places)
      print(
        `${outcome.padEnd(8)}  ${join(folder, file)}${place}${renamedFrom ? ` (was ${renamedFrom})` : ''}`,
      )
    if (reason) print(indent(reason, 10))
    if (diff) print(diff)
  }
}

export const upgrade = defineCommand({
  summary: "Merge a release's changes into every fork.",
  usage: '[dir...]',
  arity: Infinity,
  flags: {
    manifest: FLAGS.manifest,
    each: FLAGS.each,
    'dry-run': { help: 'Show the changes, and write nothing.' },
    json: FLAGS.json,
  },
  notes:
    'The release must be built with `sources`. Where both sides changed the same lines, the fork gets conflict\n' +
    'markers that hold both. Exit codes: 0 done, 1 a conflict or a fork that was skipped, 2 bad usage or input.',
  async run(named, { 'dry-run': dryRun = false, ...flags }) {
    const manifest = await readManifest(flags.manifest)
    const directories = chooseFolders(named, flags.each)
    const folders = await withProgress('Upgraded', directories, (folder) =>
      upgradeOne(folder, manifest, dryRun),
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
