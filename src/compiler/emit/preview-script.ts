/** The script that gives a page with `live: 'preview'` its live layer. */
import type { Manifest } from '../../manifest/format.js'
import { releaseOf } from '../release.js'
import { layerCode } from './emit-host.js'
import { libraryOf, rowOf } from './rows.js'

/** ASCII, and safe inside a `<script>` element. */
const quote = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[^ -;=-~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

/**
 * Run it before the app starts, and scripts can swap that release's modules in the running page, as with `live: true`.
 * It is one line. For a build that holds the layer itself, it is empty.
 */
export function previewScript(manifest: Manifest): string {
  if (manifest.live !== 'preview') return ''
  const release = releaseOf(manifest)
  const rows = Object.fromEntries(
    release.importable.map((module) => [module.id, { ...rowOf(module), ...module.live }]),
  )
  const library = libraryOf(release)
  const components = library
    ? `(${layerCode(`${manifest.framework === 'vue' ? 'vue' : 'react'}-keeper`)})(runtime.core, ${quote(library.id)});`
    : ''
  const addLayers =
    `(runtime) => { if (runtime.release !== ${quote(manifest.release)} || runtime.live !== false) return; ` +
    `(${layerCode('live')})(runtime.core, ${quote(rows)}); ${components} }`
  // It must come before any script that is already waiting for the app.
  return `;((queue) => queue[queue.runtimes ? "push" : "unshift"]([${quote(manifest.namespace)}, ${addLayers}]))(globalThis.__overrides__ ||= []);`
}
