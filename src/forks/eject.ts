import { mediaTypeOf } from '../common/asset-types.js'
import { SCRIPT_EXTENSION, toLogicalPath } from '../ids/logical-path.js'
import { normalizeText } from '../compiler/read/decode-text.js'
import { InputError } from '../compiler/diagnostics.js'
import { isFolderFile, pathFault } from '../compiler/read/folder.js'
import { isStyleFile } from '../compiler/read/unit.js'
import { forkOf, recordPath, writeRecord } from '../compiler/read/fork-records.js'
import { differenceOfFork } from '../compiler/link/differences.js'
import { suggest } from '../compiler/suggest.js'
import { baseOf, directoryOf, extensionOf, relative, toAppPath, toFolderPath } from '../compiler/paths.js'
import { releaseOf, type AppModule, type Release } from '../compiler/release.js'
import { signaturesOf } from './signatures.js'
import type { EjectOptions, EjectResult } from './types.js'

/** Where the override goes: at the logical path, as an index file if the original is one. */
function fileFor(module: AppModule, wrap: boolean | undefined): string {
  const original = module.file ?? module.path
  if (!SCRIPT_EXTENSION.test(original)) return module.path + (wrap ? '.js' : '')
  return toLogicalPath(original) === module.path ? original : module.path + extensionOf(original)
}

function wrapperFor(module: AppModule, file: string): string {
  const self = relative(directoryOf(toAppPath(file)), toAppPath(file).replace(SCRIPT_EXTENSION, ''))
  const from = /['\\]/.test(self) ? JSON.stringify(self) : `'${self}'`
  const note = '// Its own path gives the original.'
  if (module.type === 'commonjs')
    return `${note}\nconst original = require(${from})\n\nmodule.exports = original\n`
  const intro = `${note} Exports that are left out here stay the original's.`
  const names = (module.exports ?? []).filter((name) => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name))
  if ((module.type ?? 'esm') !== 'esm' || names.includes('default'))
    return `${intro}\nimport original from ${from}\n\nexport default original\n`
  if (!names.length) return `${intro}\nimport ${from}\n`
  // An `export const` would freeze an export that the original changes.
  const example = `// To change one: export const ${names[0]} = (...args) => original.${names[0]}(...args)`
  return `${intro}\nimport * as original from ${from}\n\n${example}\nexport * from ${from}\n`
}

export function exposedModule(path: string, release: Release): AppModule {
  const module = release.find(toAppPath(path.replaceAll('\\', '/')))
  if (module?.exposed) return module
  if (module?.replaceable) {
    throw new InputError(
      `"${module.path}" is an asset, so there is nothing to eject.\n` +
        `Save your own file as ${toFolderPath(module.file ?? module.path)} in the override folder.`,
    )
  }
  if (isStyleFile(module?.file ?? path)) {
    throw new InputError(
      `"${module?.path ?? path}" is a stylesheet, and an override adds rules to the app's.\n` +
        'Write them in a .css file in the override folder, at the same path for a CSS module.',
    )
  }
  if (mediaTypeOf(path)) {
    throw new InputError(
      `"${path}" is an asset that release ${release.manifest.release} does not let overrides replace.\n` +
        'Expose a module that imports its URL and rebuild, then save your own file at its path in the override folder.',
    )
  }
  const id = release.manifest.release
  if (module)
    throw new InputError(`Release ${id} does not expose "${module.path}".\nAdd it to \`expose\` and rebuild.`)
  const names = suggest(
    toLogicalPath(path),
    release.exposed.map((other) => other.path),
  )
  const hint = names.length
    ? `The nearest exposed modules are: ${names.join(', ')}.`
    : 'It exposes no module.'
  throw new InputError(`Release ${id} has no module "${path}".\n${hint}`)
}

/** The files that fork or wrap one exposed module, named by logical path or file. Throws an `InputError`. */
export function eject(path: string, { manifest, wrap, folder = {} }: EjectOptions): EjectResult {
  const release = releaseOf(manifest)
  const module = exposedModule(path, release)
  const file = toFolderPath(fileFor(module, wrap))

  const isVariant = /[?!|]/.test(module.path)
  if (isVariant && !SCRIPT_EXTENSION.test(module.file ?? '')) {
    throw new InputError(
      `"${module.path}" is a part of a file, which the bundler takes from that file.\n` +
        `Override "${baseOf(module.path.replace(/[?!|].*/, ''))}" itself.`,
    )
  }
  const fault = pathFault(file) ?? pathFault(recordPath(module.path))
  if (fault) throw new InputError(`"${module.path}" cannot be ejected to ${file}. ${fault}`)
  if (!isFolderFile(file))
    throw new InputError(
      `"${module.path}" cannot be ejected, as the compiler skips files named like ${file}.`,
    )
  const taken = Object.keys(folder).find((other) => other === file || release.overriddenBy(other) === module)
  if (taken) {
    throw new InputError(
      `${taken} already overrides "${module.path}".\nUse \`upgrade\` to bring it up to date, or delete it first.`,
    )
  }
  if (!wrap && module.source === undefined) {
    throw new InputError(
      `The manifest holds no source for "${module.path}".\n` +
        "Build the release with the plugin's `sources` option, or write a wrapper (--wrap).",
    )
  }
  if (!wrap && (module.source!.includes('\0') || (module.type === 'asset' && !file.endsWith('.svg'))))
    throw new InputError(
      `"${module.path}" is not text.\nSave your own file as ${file} in the override folder.`,
    )
  return {
    module: module.path,
    file,
    files: {
      [file]: wrap ? wrapperFor(module, file) : normalizeText(module.source!),
      [recordPath(module.path)]: writeRecord(
        wrap
          ? { ...forkOf(module, 'wrapper', release), takes: signaturesOf(module) }
          : forkOf(module, 'fork', release),
      ),
    },
    diagnostics: wrap ? [] : differenceOfFork(file, module),
  }
}
