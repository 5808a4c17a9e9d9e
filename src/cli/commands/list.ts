import { releaseOf } from '../../compiler/release.js'
import { defineCommand, EXIT, FLAGS } from '../command.js'
import { readManifest } from '../read-manifest.js'
import { print, printError, printJson } from '../terminal.js'

export const list = defineCommand({
  summary: 'Show what can be overridden, and its exports.',
  usage: '[filter]',
  arity: 1,
  flags: {
    manifest: FLAGS.manifest,
    importable: { help: 'Also show what overrides may import but not replace.' },
    json: FLAGS.json,
  },
  notes: 'A filter keeps the modules whose path or exports hold that text, in any case.',
  async run([filter = ''], flags) {
    const manifest = await readManifest(flags.manifest)
    const release = releaseOf(manifest)
    const wanted = filter.normalize('NFC').toLowerCase()
    const modules = (flags.importable ? release.importable : release.exposed)
      .map(({ path, id, file, exposed, exports = [], open, source }) => ({
        path,
        id,
        file,
        exposed,
        exports,
        open: !!open,
        hasSource: source !== undefined,
      }))
      .filter(({ path, exports }) => [path, ...exports].some((text) => text.toLowerCase().includes(wanted)))

    if (flags.json) printJson({ namespace: manifest.namespace, release: manifest.release, modules })
    else if (!modules.length)
      printError(
        filter
          ? `No module matches "${filter}".`
          : "This release exposes nothing. Set the plugin's `expose` option.",
      )
    else {
      const width = modules.reduce((most, { path }) => Math.max(most, path.length), 0)
      for (const { path, exposed, exports, open } of modules) {
        const names = [...exports, ...(open ? ['...'] : [])].join(', ') || '(no exports)'
        print(`${path.padEnd(width)}  ${exposed ? '' : '(import only) '}${names}`)
      }
    }
    return EXIT.ok
  },
})
