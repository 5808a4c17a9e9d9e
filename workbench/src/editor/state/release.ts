import type { Manifest } from 'unplugin-overrides/compiler'
import { type Client, type Files, everyItem } from '../../client.js'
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

/** When each release was first uploaded, by its ID. */
export async function loadAges(client: Client): Promise<Map<string, number>> {
  const ages = new Map<string, number>()
  for await (const { id, firstUploaded } of everyItem(client.releases))
    ages.set(id, Date.parse(firstUploaded))
  return ages
}
