import { createHash } from 'node:crypto'
import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { INLINE_LIMIT, InputError, isFolderFile } from '../../compiler.js'
import { DEFAULT_FOLDER, defineCommand, EXIT, FLAGS } from '../command.js'
import { compileFolder, contentsOf } from '../compile-folder.js'
import { FRONT_END_FLAGS, withFrontEnd } from '../front-end.js'
import { isInside } from '../../common/is-inside.js'
import { minifyWithTerser } from '../minify.js'
import { readFolder } from '../read-folder.js'
import { findManifest, isUrl, readManifest } from '../read-manifest.js'
import { print, printJson } from '../terminal.js'
import { writeFiles } from '../write-files.js'

/** The real path of a file that may not exist yet. */
const realPlace = (path: string): string =>
  existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(realPlace(dirname(path)), basename(path))

function refuseInputs(out: string, directory: string, manifest: string): void {
  const [target, root] = [realPlace(resolve(out)), realpathSync(directory)]
  if (!isUrl(manifest) && target === realpathSync(manifest))
    throw new InputError(`${out} is the manifest.\nChoose another --out.`)
  if (isInside(root, target) && isFolderFile(relative(root, target).replaceAll(sep, '/')))
    throw new InputError(`${out} is among the folder's sources.\nChoose an --out outside ${directory}.`)
}

export const build = defineCommand({
  summary: 'Compile an override folder into one script.',
  usage: '[dir] --out <file>',
  arity: 1,
  flags: {
    manifest: FLAGS.manifest,
    out: { value: 'file', short: 'o', help: 'The script to write.' },
    'source-map': { help: "Also write <file>.map, which holds the overrides' source." },
    minify: { help: 'Minify the script. It needs the package terser.' },
    name: FLAGS.name,
    stack: FLAGS.stack,
    ...FRONT_END_FLAGS,
    json: FLAGS.json,
  },
  notes: 'On any error it writes nothing, and an earlier script stays as it was.',
  async run(
    [directory = DEFAULT_FOLDER],
    { out, name, stack, json, minify, 'source-map': sourceMap = false, ...flags },
  ) {
    if (!out) throw new InputError('Name the script to write with --out.')
    const manifest = await readManifest(flags.manifest)
    const folder = readFolder(directory)
    refuseInputs(out, directory, findManifest(flags.manifest))
    const options = { manifest, name, stack, sourceMap, inlineLimit: INLINE_LIMIT }
    const result = await withFrontEnd(flags, (frontEnd) =>
      compileFolder(directory, folder, { ...options, ...frontEnd }),
    )
    if (!result.ok) {
      if (json) printJson(result)
      return EXIT.failed
    }

    const { modules, styles, diagnostics } = result
    const { script: code, map } = minify ? await minifyWithTerser(result) : result
    const script = code + (map ? `//# sourceMappingURL=${encodeURIComponent(basename(out))}.map\n` : '')
    const maps: [string, string][] = map ? [[`${out}.map`, JSON.stringify(map)]] : []
    const beside = result.assets.map(({ name: file, bytes }): [string, Uint8Array] => [
      join(dirname(out), file),
      bytes,
    ])
    const assets = beside.map(([path]) => path)
    // The script goes last, so that it never names a file that is not there yet.
    await writeFiles([...beside, ...maps, [out, script]])
    const integrity = `sha384-${createHash('sha384').update(script).digest('base64')}`
    if (json) printJson({ ok: true, out, integrity, modules, styles, assets, diagnostics })
    else
      print(
        `Wrote ${out} for release ${manifest.release}: ${contentsOf(result)}, ${script.length} bytes.\n` +
          assets.map((path) => `Wrote ${path}, which must be served beside the script.\n`).join('') +
          integrity,
      )
    return EXIT.ok
  },
})
