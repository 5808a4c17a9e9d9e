/** The flags that choose how a folder's files become JavaScript and CSS. */
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { InputError, type CompileOptions, type Transform } from '../compiler.js'
import { openProject } from '../project.js'
import type { Values } from './command.js'

export const FRONT_END_FLAGS = {
  project: { value: 'dir', help: "Compile with this checkout's own bundler, loaders and plugins." },
  config: { value: 'file', help: "The bundler's config, for --project. Default: found by its usual names." },
  transform: { value: 'file', help: 'A module whose default export is the `transform` hook.' },
}

async function loadTransform(file: string): Promise<Transform> {
  const { default: transform } = await import(pathToFileURL(resolve(file)).href).catch((error: Error) => {
    throw new InputError(`The transform ${file} did not load: ${error.message}`)
  })
  if (typeof transform !== 'function')
    throw new InputError(
      `${file} is not a transform.\nIts default export must be a function of (source, file).`,
    )
  return transform
}

/** Gives `work` the options for `compile` and `check`, and ends the project's process afterwards. */
export async function withFrontEnd<Result>(
  { project: dir, config, transform }: Values<typeof FRONT_END_FLAGS>,
  work: (frontEnd: Pick<CompileOptions, 'project' | 'transform'>) => Promise<Result>,
): Promise<Result> {
  if (dir === undefined && config === undefined)
    return work({ transform: transform === undefined ? undefined : await loadTransform(transform) })
  if (transform !== undefined)
    throw new InputError("--transform cannot be used with --project.\nPut that step in the app's own config.")
  const project = await openProject({ dir, config })
  return work({ project }).finally(() => project.close())
}
