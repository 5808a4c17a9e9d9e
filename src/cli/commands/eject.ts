import { existsSync, lstatSync } from 'node:fs'
import { join } from 'node:path'
import { eject as ejectModule, InputError } from '../../compiler.js'
import { DEFAULT_FOLDER, defineCommand, EXIT, FLAGS } from '../command.js'
import { readWholeFolder } from '../read-folder.js'
import { readManifest } from '../read-manifest.js'
import { print, printDiagnostics } from '../terminal.js'
import { writeFiles } from '../write-files.js'

export const eject = defineCommand({
  summary: "Start an override from the original's source, or as a wrapper.",
  usage: '<module...>',
  arity: Infinity,
  flags: {
    manifest: FLAGS.manifest,
    dir: FLAGS.dir,
    wrap: { help: 'Write a small wrapper around the original. This needs no `sources`.' },
  },
  notes:
    'Name each module by its logical path or its file. No override is ever overwritten.\n' +
    'Keep the .forks folder in version control: `check` and `upgrade` read it.',
  run(paths, { dir = DEFAULT_FOLDER, wrap, ...flags }) {
    if (!paths.length)
      throw new InputError('Name a module to eject.\nRun `unplugin-overrides list` to see them.')
    const manifest = readManifest(flags.manifest)
    const folder = existsSync(dir) ? readWholeFolder(dir).files : {}
    const results = paths.map((path) => {
      const result = ejectModule(path, { manifest, wrap, folder })
      // The file system may match names that differ in case.
      if (lstatSync(join(dir, result.file), { throwIfNoEntry: false }))
        throw new InputError(`${join(dir, result.file)} already exists.\nMove it away first.`)
      Object.assign(folder, result.files)
      return result
    })
    // Records go first: one without its fork is harmless, and the reverse cannot be upgraded.
    const files = results.flatMap((result) => Object.entries(result.files).reverse())
    writeFiles(files.map(([file, text]) => [join(dir, file), text]))
    for (const { module, file } of results)
      print(`${wrap ? 'Wrapped' : 'Forked'} ${module} in ${join(dir, file)}`)
    printDiagnostics(
      results.flatMap(({ diagnostics }) => diagnostics),
      dir,
    )
    return EXIT.ok
  },
})
