/**
 * The folder 0.1.0 holds what that version wrote, and a user could have kept: bundles and manifests of the app
 * beside them, an override folder, its script, a workbench database and its export. Never write them again.
 */
import { cpSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { buildResult } from '../support/bundlers.js'
import { scratchFolder } from '../support/project.js'

export const storedPath = (...names) => join(import.meta.dirname, '0.1.0', ...names)
export const storedText = (...names) => readFileSync(storedPath(...names), 'utf8')
export const storedJson = (...names) => JSON.parse(storedText(...names))

/** The options that the stored bundles were built with. */
export const options = { expose: 'src/views/**', keep: 'src/store.js', sources: true }

export function copyStored(name) {
  const copy = join(scratchFolder(), name)
  cpSync(storedPath(name), copy, { recursive: true })
  return copy
}

export function copyApp() {
  const root = copyStored('app')
  renameSync(join(root, 'packages'), join(root, 'node_modules'))
  return root
}

/** A copy of a stored bundle, in the shape of a new build. */
export const storedBuild = ({ entryPoint }) =>
  buildResult({
    folder: copyStored(join('bundles', entryPoint)),
    scripts: [entryPoint === 'vite' ? 'assets/main-DOndB6tj.js' : 'main.js'],
    errors: [],
  })
