import { createHash } from 'node:crypto'
import { batches } from '../database/batches.js'
import type { BlobRow, Db } from '../database/tables.js'

export const sha256 = (text: string) => createHash('sha256').update(text).digest('base64url')

export const toBlob = (text: string): BlobRow => ({ hash: sha256(text), text })

export async function storeBlobs(db: Db, blobs: BlobRow[]): Promise<void> {
  const distinct = [...new Map(blobs.map((blob) => [blob.hash, blob])).values()]
  for await (const batch of batches(distinct)) {
    await db
      .insertInto('blobs')
      .values(batch)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
  }
}

export async function loadBlobs(db: Db, hashes: string[]): Promise<Map<string, string>> {
  const texts = new Map<string, string>()
  for await (const batch of batches([...new Set(hashes)])) {
    const rows = await db.selectFrom('blobs').selectAll().where('hash', 'in', batch).execute()
    for (const { hash, text } of rows) texts.set(hash, text)
  }
  return texts
}

export async function loadBlob(db: Db, hash: string): Promise<string> {
  const row = await db.selectFrom('blobs').select('text').where('hash', '=', hash).executeTakeFirstOrThrow()
  return row.text
}
