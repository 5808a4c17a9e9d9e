import { InputError, type Manifest, parseManifest } from 'unplugin-overrides/compiler'

/** The workbench carries its own copy of the compiler, so updating the plugin would not help it. */
export function readManifest(input: Uint8Array | object, file?: string): Manifest {
  try {
    return parseManifest(input, file)
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw new InputError(
      error.message.replace('Update unplugin-overrides to', 'Update unplugin-overrides-workbench to'),
    )
  }
}
