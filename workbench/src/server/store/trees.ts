/** Folders are stored by content, so a revision costs only the files that it changes. */
import type { Files } from '../../api-types.js'
import { conflictedFiles } from '../../conflict-markers.js'
import { batches } from '../database/batches.js'
import type { Db, TreeRow } from '../database/tables.js'
import { loadBlobs, sha256, storeBlobs } from './blobs.js'

export type Entries = [path: string, blob: string][]

export interface Tree {
  hash: string
  entries: Entries
  files: Files
}

export function toTree(files: Files): Tree {
  const entries: Entries = Object.keys(files)
    .sort()
    .map((path) => [path, sha256(files[path]!)])
  return { hash: sha256(JSON.stringify(entries)), entries, files }
}

export const EMPTY_TREE = toTree({})

export async function storeTrees(db: Db, trees: Tree[]): Promise<void> {
  const distinct = [...new Map(trees.map((tree) => [tree.hash, tree])).values()]
  const blobs = distinct.flatMap(({ entries, files }) =>
    entries.map(([path, hash]) => ({ hash, text: files[path]! })),
  )
  await storeBlobs(db, blobs)
  for await (const batch of batches(distinct)) {
    const rows = batch.map(({ hash, entries, files }): TreeRow => ({
      hash,
      entries: JSON.stringify(entries),
      conflicts: JSON.stringify(conflictedFiles(files)),
      bytes: Object.values(files).reduce((sum, text) => sum + Buffer.byteLength(text), 0),
    }))
    await db
      .insertInto('trees')
      .values(rows)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
  }
}

type Hash = string | null | undefined

/** Gives a look-up for those trees' entries. No tree is the empty folder. */
export async function loadEntries(db: Db, hashes: Hash[]): Promise<(hash: Hash) => Entries> {
  const found = new Map<string, Entries>([[EMPTY_TREE.hash, []]])
  for await (const batch of batches([...new Set(hashes)].filter((hash) => hash != null))) {
    const rows = await db.selectFrom('trees').select(['hash', 'entries']).where('hash', 'in', batch).execute()
    for (const row of rows) found.set(row.hash, JSON.parse(row.entries))
  }
  return (hash) => (hash == null ? [] : found.get(hash)!)
}

/** Gives a look-up for those trees, with their files. No tree is the empty folder. */
export async function loadTrees(db: Db, hashes: Hash[]): Promise<(hash: Hash) => Tree> {
  const entriesOf = await loadEntries(db, hashes)
  const texts = await loadBlobs(
    db,
    hashes.flatMap(entriesOf).map(([, blob]) => blob),
  )
  return (hash) => {
    const entries = entriesOf(hash)
    const files = Object.fromEntries(entries.map(([path, blob]) => [path, texts.get(blob)!]))
    return { hash: hash ?? EMPTY_TREE.hash, entries, files }
  }
}

export const loadTree = async (db: Db, hash: Hash): Promise<Tree> => (await loadTrees(db, [hash]))(hash)
