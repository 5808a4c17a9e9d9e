import { existsSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { toLogicalPath } from '../../ids/logical-path.js'
import { InputError, readForks } from '../../compiler.js'
import { isRecordFile } from '../../compiler/read/folder.js'
import { hasChanged } from '../../compiler/read/fork-records.js'
import { suggest } from '../../compiler/suggest.js'
import { toAppPath } from '../../compiler/paths.js'
import { releaseOf, type Release } from '../../compiler/release.js'
import { DEFAULT_FOLDER, defineCommand, EXIT, FLAGS } from '../command.js'
import { isInside } from '../../common/is-inside.js'
import { readWholeFolder } from '../read-folder.js'
import { readManifest } from '../read-manifest.js'
import { print, printError, printJson } from '../terminal.js'
import { unifiedDiff } from '../unified-diff.js'

interface Difference {
  file: string
  module: string
  stale: boolean
  /** A unified diff, empty if the texts are the same. Without one, `note` says why. */
  diff?: string
  note?: string
}

const moduleOf = (file: string, release: Release): string =>
  release.find(toAppPath(file))?.path ?? toLogicalPath(toAppPath(file))

function differences(directory: string, release: Release, upstream: boolean | undefined): Difference[] {
  const { files } = readWholeFolder(directory)
  const forks = new Map(readForks(files).map((fork) => [moduleOf(fork.module, release), fork]))
  return Object.keys(files)
    .sort()
    .flatMap((file): Difference | [] => {
      const module = moduleOf(file, release)
      const [fork, original] = [forks.get(module), release.overriddenBy(file)]
      if (isRecordFile(file) || (!fork && !original)) return []
      const entry = { file, module, stale: fork?.kind === 'fork' && !!original && hasChanged(fork, original) }
      if (fork?.kind === 'wrapper') return { ...entry, note: 'It is a wrapper, not a fork.' }
      if (upstream && !fork) return { ...entry, note: 'It has no record of the source that it came from.' }

      const base = fork?.source ?? original?.source
      const other = upstream ? original?.source : files[file]
      if (base === undefined || other === undefined)
        return { ...entry, note: "The manifest holds no source for it. See the plugin's `sources` option." }
      const now = `${original?.file}\trelease ${release.manifest.release}`
      const from = fork ? `${fork.file}\trelease ${fork.release}` : now
      return { ...entry, diff: unifiedDiff(base, other, [from, upstream ? now : join(directory, file)]) }
    })
}

export const diff = defineCommand({
  summary: 'Show how forks differ from their originals.',
  usage: '[module...]',
  arity: Infinity,
  flags: {
    manifest: FLAGS.manifest,
    dir: FLAGS.dir,
    upstream: { help: 'Show what the release has changed in the original instead.' },
    json: FLAGS.json,
  },
  notes: 'A fork is compared with the source that it came from, so the diff holds only its own edits.',
  async run(args, flags) {
    // Other commands take the folder as their first argument.
    const leads =
      !flags.dir && !!args[0] && (args[0] === DEFAULT_FOLDER || existsSync(join(args[0], '.forks')))
    const directory = flags.dir ?? (leads ? args[0]! : DEFAULT_FOLDER)
    const release = releaseOf(await readManifest(flags.manifest))
    const all = differences(directory, release, flags.upstream)
    const named = args.slice(leads ? 1 : 0).map((path) => {
      const file = existsSync(path) && isInside(directory, path) ? relative(directory, path) : path
      const found = all.find(({ module }) => module === moduleOf(file.replaceAll(sep, '/'), release))
      if (found) return found
      const names = suggest(
        path,
        all.map(({ module }) => module),
      ).join(', ')
      throw new InputError(`${directory} does not override "${path}".${names && `\nIt overrides: ${names}.`}`)
    })
    const forks = named.length ? named : all

    if (flags.json) printJson({ forks })
    else if (!forks.length) printError(`${directory} holds no overrides.`)
    for (const { file, diff, note, stale } of flags.json ? [] : forks) {
      if (diff) print(diff)
      else printError(`${join(directory, file)}: ${note ?? 'No changes.'}`)
      if (stale && !flags.upstream)
        printError(`${join(directory, file)}: Its original has changed. See --upstream.`)
    }
    return EXIT.ok
  },
})
