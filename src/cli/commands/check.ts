import { join } from 'node:path'
import {
  check as checkFolder,
  compareManifests,
  formatDiagnostic,
  type CheckOptions,
  type CheckResult,
  type Comparison,
  type Status,
} from '../../compiler.js'
import { defineCommand, exitCodeOf, FLAGS } from '../command.js'
import { FRONT_END_FLAGS, withFrontEnd } from '../front-end.js'
import { chooseFolders, readFolder } from '../read-folder.js'
import { readManifest } from '../read-manifest.js'
import { count, indent, print, printDiagnostics, printJson, withProgress } from '../terminal.js'

type Report = CheckResult & { folder: string }

async function reportOn(folder: string, options: CheckOptions): Promise<Report> {
  const { files, diagnostics } = readFolder(folder)
  if (!diagnostics.length) return { folder, ...(await checkFolder(files, options)) }
  const unread = diagnostics.map((fault) => ({
    file: fault.file,
    status: 'broken' as const,
    reasons: [formatDiagnostic(fault)],
  }))
  return { folder, status: 'broken', files: unread, diagnostics }
}

function printComparison({ changes }: Comparison): void {
  for (const { breaking, message } of changes) print(`${breaking ? 'breaking' : 'changed '}  ${message}`)
  print(
    `${count(changes.filter(({ breaking }) => breaking).length, 'breaking change')} between the releases.`,
  )
}

/** With many folders, only the overrides that need work are listed. */
function printReport({ folder, files, diagnostics }: Report, alone: boolean): void {
  for (const { file, status, reasons } of files) {
    if (status !== 'fine' || alone) print(`${status.padEnd(6)}  ${join(folder, file)}`)
    for (const reason of reasons) print(indent(reason, 8))
  }
  printDiagnostics(
    diagnostics.filter(({ severity }) => severity === 'warning'),
    folder,
  )
}

export const check = defineCommand({
  summary: 'Tell whether overrides are fine, stale or broken on a release.',
  usage: '[dir...]',
  arity: Infinity,
  flags: {
    manifest: FLAGS.manifest,
    previous: { value: 'file', help: "An earlier release's manifest, to compare for breaking changes." },
    each: FLAGS.each,
    'allow-stale': { help: 'Exit with 0 when overrides are stale but none is broken.' },
    ...FRONT_END_FLAGS,
    json: FLAGS.json,
  },
  notes:
    'With --previous and no folder, it only compares the two manifests.\n' +
    'Exit codes: 0 fine, 1 broken (with no folder: a breaking change), 2 bad usage or input, 3 stale.',
  async run(named, flags) {
    const manifest = await readManifest(flags.manifest)
    const previous = flags.previous === undefined ? undefined : await readManifest(flags.previous)
    const directories = chooseFolders(named, flags.each, previous && [])
    const comparison = previous && compareManifests(previous, manifest)
    const folders = await withFrontEnd(flags, (frontEnd) =>
      withProgress('Checked', directories, (folder) => reportOn(folder, { manifest, previous, ...frontEnd })),
    )

    const total = (status: Status): number => folders.filter((report) => report.status === status).length
    const totals = { fine: total('fine'), stale: total('stale'), broken: total('broken') }
    const broken = folders.length ? totals.broken : comparison?.breaking
    const status: Status = broken ? 'broken' : totals.stale ? 'stale' : 'fine'

    if (flags.json) printJson({ release: manifest.release, status, totals, folders, comparison })
    else {
      if (comparison) printComparison(comparison)
      for (const report of folders) printReport(report, folders.length === 1)
      const summary = `${totals.fine} fine, ${totals.stale} stale, ${totals.broken} broken`
      if (folders.length)
        print(`${count(folders.length, 'folder')} on release ${manifest.release}: ${summary}.`)
    }
    return exitCodeOf(status, flags['allow-stale'])
  },
})
