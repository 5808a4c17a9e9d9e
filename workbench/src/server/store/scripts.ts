import { batches } from '../database/batches.js'
import type { AssetRow, BlobRow, Db } from '../database/tables.js'
import { storeBlobs } from './blobs.js'

/** The blobs of its assets are source files, so they are stored with its tree. */
export interface CompiledScript extends BlobRow {
  assets: Omit<AssetRow, 'script'>[]
}

export async function storeScripts(db: Db, scripts: CompiledScript[]): Promise<void> {
  await storeBlobs(
    db,
    scripts.map(({ hash, text }) => ({ hash, text })),
  )
  const rows = scripts.flatMap(({ hash, assets }) => assets.map((asset) => ({ ...asset, script: hash })))
  for await (const batch of batches(rows))
    await db
      .insertInto('assets')
      .values(batch)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
}
