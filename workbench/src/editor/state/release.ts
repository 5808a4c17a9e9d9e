import type { Manifest } from 'unplugin-overrides/compiler'
import type { Client, Files } from '../../client.js'
import { readManifest } from '../../read-manifest.js'

export interface LoadedRelease {
  id: string
  label: string
  manifest: Manifest
  /** Declarations, and the text of the app's stylesheets. */
  types: Files
}

export async function loadRelease(client: Client, id: string): Promise<LoadedRelease> {
  const [{ label }, manifest, types] = await Promise.all([
    client.release(id),
    client.manifest(id),
    client.types(id),
  ])
  return { id, label, manifest: readManifest(manifest), types }
}
