import { existsSync, lstatSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { eject as ejectModule, InputError } from '../../compiler.js'
import { DEFAULT_FOLDER, defineCommand, EXIT, FLAGS } from '../command.js'
import { isDirectory, readWholeFolder } from '../read-folder.js'
import { warningOfAppCheck } from '../fork-types/app-check.js'
import { typeFiles } from '../fork-types/type-files.js'
import { findManifest, isUrl, readManifest } from '../read-manifest.js'
import { print, printDiagnostics, printError } from '../terminal.js'
import { writeFiles } from '../write-files.js'

export const eject = defineCommand({
  summary: "Start an override from the original's source, or as a wrapper.",
  usage: '<module...>',
  arity: Infinity,
  flags: {
    manifest: FLAGS.manifest,
    dir: FLAGS.dir,
    wrap: { help: 'Write a small wrapper around the original. This needs no `sources`.' },
    project: {
      value: 'dir',
      help: "The app's checkout, for types. Default: the one around the manifest or here.",
    },
  },
  notes:
    'Name each module by its logical path or its file. No override is ever overwritten.\n' +
    "In a checkout, TypeScript forks get a tsconfig.json that gives them the app's types.\n" +
    'Keep the .forks folder in version control: `check` and `upgrade` read it.',
  async run(paths, { dir = DEFAULT_FOLDER, wrap, project, ...flags }) {
    if (!paths.length)
      throw new InputError('Name a module to eject.\nRun `unplugin-overrides list` to see them.')
    const manifest = await readManifest(flags.manifest)
    if (project !== undefined && !isDirectory(project))
      throw new InputError(`There is no folder ${project}.\nName the app's checkout with --project.`)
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
    const place = findManifest(flags.manifest)
    const places = project ? [project] : isUrl(place) ? ['.'] : [dirname(place), '.']
    const ejection = { directory: dir, manifest, results, wrap, places }
    const types = typeFiles(ejection)
    await writeFiles([...files.map(([file, text]): [string, string] => [join(dir, file), text]), ...types])
    for (const { module, file } of results)
      print(`${wrap ? 'Wrapped' : 'Forked'} ${module} in ${join(dir, file)}`)
    for (const path of types.keys()) print(`Wrote ${relative('.', path)}, for types`)
    printDiagnostics(
      results.flatMap(({ diagnostics }) => diagnostics),
      dir,
    )
    const warning = warningOfAppCheck(ejection)
    if (warning) printError(warning)
    return EXIT.ok
  },
})
