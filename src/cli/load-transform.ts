import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { InputError, type Transform } from '../compiler.js'

export async function loadTransform(file: string | undefined): Promise<Transform | undefined> {
  if (file === undefined) return undefined
  const { default: transform } = await import(pathToFileURL(resolve(file)).href).catch((error: Error) => {
    throw new InputError(`The transform ${file} did not load: ${error.message}`)
  })
  if (typeof transform !== 'function')
    throw new InputError(
      `${file} is not a transform.\nIts default export must be a function of (source, file).`,
    )
  return transform
}
