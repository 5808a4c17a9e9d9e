import { createHash } from 'node:crypto'
import { compile, eject, formatDiagnostic, parseManifest } from '../../dist/compiler.js'
import { toLogicalPath } from '../../src/ids/logical-path.ts'

/** A folder's script. It throws the diagnostics if there is none. */
export async function scriptFor(folder, manifest, options) {
  const result = await compile(folder, { manifest, ...options })
  if (!result.ok) throw new Error(result.diagnostics.map(formatDiagnostic).join('\n'))
  return result.script
}

/** A folder that forks, or wraps, every exposed module. */
export const ejectAll = (manifest, options) =>
  Object.assign(
    {},
    ...Object.keys(manifest.modules)
      .filter((path) => manifest.modules[path].exposed)
      .map((path) => eject(path, { manifest, ...options }).files),
  )

/** A manifest for tests that run no script: each file with its text is exposed, and an object adds fields. */
export function releaseWith(release, files, settings = {}) {
  const modules = Object.entries(files).map(([file, value]) => {
    const {
      source,
      path = toLogicalPath(file),
      ...rest
    } = typeof value === 'string' ? { source: value } : value
    const exports = [...(source ?? '').matchAll(/export (?:(default)|(?:const|function) (\w+))/g)]
    const entry = { id: `id:${path}`, exposed: source !== undefined, importable: true, file, type: 'esm' }
    const hash = source && createHash('sha1').update(source).digest('hex')
    return [
      path,
      { ...entry, exports: exports.map((match) => match[1] ?? match[2]).sort(), hash, source, ...rest },
    ]
  })
  return parseManifest({
    format: 1,
    namespace: 'shop',
    release,
    modules: Object.fromEntries(modules),
    ...settings,
  })
}

export const withoutSources = (manifest) =>
  parseManifest(JSON.stringify(manifest, (key, value) => (key === 'source' ? undefined : value)))

export const utf16 = (text, { bom = true, bigEndian = false } = {}) => {
  const bytes = Buffer.from((bom ? '\uFEFF' : '') + text, 'utf16le')
  return bigEndian ? bytes.swap16() : bytes
}
