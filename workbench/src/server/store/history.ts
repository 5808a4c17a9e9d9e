import type { Page, Publication, Revision, RevisionFiles } from '../../api-types.js'
import type { Db, PublicationRow, RevisionRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { type PageRequest, iso, toPage } from './pages.js'
import { EMPTY_TREE, type Entries, type Tree, loadEntries, loadTree } from './trees.js'

function changesBetween(before: Entries, after: Entries): Revision['changes'] {
  const [old, now] = [new Map(before), new Map(after)]
  return [...new Set([...old.keys(), ...now.keys()])]
    .filter((file) => old.get(file) !== now.get(file))
    .sort()
    .map((file) => ({ file, change: !old.has(file) ? 'added' : now.has(file) ? 'changed' : 'removed' }))
}

export async function listRevisions(
  db: Db,
  tenant: string,
  { after, limit }: PageRequest<number>,
): Promise<Page<Revision>> {
  const rows = await db
    .selectFrom('revisions')
    .selectAll()
    .where('tenant', '=', tenant)
    .$if(after !== undefined, (query) => query.where('number', '<', after!))
    .orderBy('number', 'desc')
    .limit(limit + 1)
    .execute()
  const trees = new Map(rows.map((row) => [row.number, row.tree]))
  const entries = await loadEntries(db, [...trees.values()])
  const toRevision = ({ number, tree, author, time, message, cause, job }: RevisionRow): Revision => {
    const changes = changesBetween(entries(trees.get(number - 1)), entries(tree))
    return { revision: number, author, time: iso(time), message, cause, job, changes }
  }
  return toPage(rows, limit, (row) => row.number, toRevision)
}

export async function revisionTree(db: Db, tenant: string, number: number): Promise<Tree> {
  if (number === 0) return EMPTY_TREE
  const row = await db
    .selectFrom('revisions')
    .select('tree')
    .where((where) => where.and({ tenant, number }))
    .executeTakeFirst()
  if (!row) throw new Refusal('not_found', `"${tenant}" has no revision ${number}.`)
  return loadTree(db, row.tree)
}

export async function getRevision(db: Db, tenant: string, number: number): Promise<RevisionFiles> {
  if (number === 0) throw new Refusal('not_found', 'Revision 0 is the empty folder. History starts at 1.')
  const { files } = await revisionTree(db, tenant, number)
  const { items } = await listRevisions(db, tenant, { after: number + 1, limit: 1 })
  return { ...items[0]!, files }
}

export async function listPublications(
  db: Db,
  tenant: string,
  { after, limit }: PageRequest<number>,
): Promise<Page<Publication>> {
  const rows = await db
    .selectFrom('publications')
    .selectAll()
    .where('tenant', '=', tenant)
    .$if(after !== undefined, (query) => query.where('time', '<', after!))
    .orderBy('time', 'desc')
    .limit(limit + 1)
    .execute()
  const toPublication = ({ revision, author, time, cause, job }: PublicationRow): Publication => ({
    revision,
    author,
    time: iso(time),
    cause,
    job,
  })
  return toPage(rows, limit, (row) => row.time, toPublication)
}

export type PublishedState = Pick<PublicationRow, 'revision' | 'tree' | 'written_for'>

export interface PastState {
  draftTree: string
  published: PublishedState
}

/** Gives a look-up for what those tenants had at a time. */
export async function statesAt(db: Db, ids: string[], time: number): Promise<(id: string) => PastState> {
  const rows = await db
    .selectFrom('tenants')
    .leftJoin('publications as p', (join) =>
      join.onRef('p.tenant', '=', 'tenants.id').on('p.time', '=', (inner) =>
        inner
          .selectFrom('publications')
          .select(({ fn }) => fn.max('time').as('time'))
          .whereRef('tenant', '=', 'tenants.id')
          .where('time', '<=', time),
      ),
    )
    .select(['tenants.id', 'p.revision', 'p.tree', 'p.written_for'])
    .select((inner) =>
      inner
        .selectFrom('revisions as r')
        .select('r.tree')
        .whereRef('r.tenant', '=', 'tenants.id')
        .where('r.time', '<=', time)
        .orderBy('r.number', 'desc')
        .limit(1)
        .as('draft'),
    )
    .where('tenants.id', 'in', ids)
    .execute()
  const states = new Map(
    rows.map(({ id, draft, ...published }) => [id, { draftTree: draft ?? EMPTY_TREE.hash, published }]),
  )
  return (id) => states.get(id)!
}
