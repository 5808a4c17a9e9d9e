import { sql } from 'kysely'
import type { Driver } from '../driver.js'
import type { Db } from '../tables.js'
import { mayRefer, refers, required, schemaOf } from './schema.js'

export async function createTables(db: Db, kind: Driver['kind']): Promise<void> {
  const { key, table, index } = schemaOf(db, kind)
  const statements = [
    table('state')
      .addColumn('id', 'integer', (column) => column.primaryKey())
      .addColumn('clock', 'bigint', required)
      .addColumn('enabled', 'integer', required)
      .addColumn('scripts_changed', 'bigint', required)
      .addColumn('releases_changed', 'bigint', required),
    table('blobs')
      .addColumn('hash', key, (column) => column.primaryKey())
      .addColumn('text', 'text', required),
    table('trees')
      .addColumn('hash', key, (column) => column.primaryKey())
      .addColumn('conflicts', 'text', required)
      .addColumn('bytes', 'integer', required)
      .addColumn('entries', 'text', required),
    table('releases')
      .addColumn('id', key, (column) => column.primaryKey())
      .addColumn('namespace', 'text', required)
      .addColumn('label', 'text', required)
      .addColumn('author', 'text', required)
      .addColumn('uploaded', 'bigint', (column) => column.notNull().unique())
      .addColumn('manifest', key, refers('blobs.hash'))
      .addColumn('types', key, mayRefer('blobs.hash'))
      .addColumn('has_sources', 'integer', required),
    table('tenants')
      .addColumn('id', key, (column) => column.primaryKey())
      .addColumn('name', 'text', required)
      .addColumn('enabled', 'integer', required)
      .addColumn('draft', 'integer', required)
      .addColumn('draft_tree', key, refers('trees.hash'))
      .addColumn('published', 'integer')
      .addColumn('published_tree', key, mayRefer('trees.hash'))
      .addColumn('written_for', key)
      .addColumn('edited', 'bigint', required),
    index('tenants_by_edit', 'tenants', ['edited']),
    table('tokens')
      .addColumn('id', key, (column) => column.primaryKey())
      .addColumn('hash', key, (column) => column.notNull().unique())
      .addColumn('name', 'text', required)
      .addColumn('tenant', key, mayRefer('tenants.id'))
      .addColumn('created', 'bigint', required)
      .addColumn('revoked', 'bigint'),
    table('jobs')
      .addColumn('id', 'integer', (column) => column.primaryKey())
      .addColumn('kind', 'text', required)
      .addColumn('status', 'text', required)
      .addColumn('dry_run', 'integer', required)
      .addColumn('release', key)
      .addColumn('message', 'text', required)
      .addColumn('author', 'text', required)
      .addColumn('created', 'bigint', required)
      .addColumn('heartbeat', 'bigint', required)
      .addColumn('finished', 'bigint')
      .addColumn('done', 'integer', required)
      .addColumn('total', 'integer', required)
      .addColumn('counts', 'text', required)
      .addColumn('error', 'text'),
    table('job_items')
      .addColumn('job', 'integer', refers('jobs.id'))
      .addColumn('tenant', key, required)
      .addColumn('outcome', 'text', required)
      .addColumn('problems', 'text', required)
      .addColumn('diffs', 'text', required)
      .addPrimaryKeyConstraint('job_items_key', ['job', 'tenant']),
    table('job_inputs')
      .addColumn('job', 'integer', refers('jobs.id'))
      .addColumn('tenant', key, required)
      .addColumn('base_draft', 'integer', required)
      .addColumn('base_published', 'integer')
      .addColumn('draft_tree', key, mayRefer('trees.hash'))
      .addColumn('published_tree', key, mayRefer('trees.hash'))
      .addPrimaryKeyConstraint('job_inputs_key', ['job', 'tenant']),
    table('revisions')
      .addColumn('tenant', key, refers('tenants.id'))
      .addColumn('number', 'integer', required)
      .addColumn('tree', key, refers('trees.hash'))
      .addColumn('author', 'text', required)
      .addColumn('time', 'bigint', required)
      .addColumn('message', 'text', required)
      .addColumn('cause', 'text', required)
      .addColumn('job', 'integer')
      .addPrimaryKeyConstraint('revisions_key', ['tenant', 'number']),
    index('revisions_by_job', 'revisions', ['job']).where('job', 'is not', null),
    table('publications')
      .addColumn('tenant', key, refers('tenants.id'))
      .addColumn('time', 'bigint', required)
      .addColumn('revision', 'integer')
      .addColumn('tree', key, mayRefer('trees.hash'))
      .addColumn('written_for', key)
      .addColumn('author', 'text', required)
      .addColumn('cause', 'text', required)
      .addColumn('job', 'integer')
      .addPrimaryKeyConstraint('publications_key', ['tenant', 'time']),
    index('publications_by_job', 'publications', ['job']).where('job', 'is not', null),
    table('builds')
      .addColumn('tenant', key, refers('tenants.id'))
      .addColumn('release', key, refers('releases.id'))
      .addColumn('since', 'bigint', required)
      .addColumn('until', 'bigint')
      .addColumn('revision', 'integer')
      .addColumn('status', 'text', required)
      .addColumn('modules', 'text', required)
      .addColumn('serving', 'integer')
      .addColumn('script', key, mayRefer('blobs.hash'))
      .addPrimaryKeyConstraint('builds_key', ['tenant', 'release', 'since']),
    index('builds_in_force', 'builds', ['release', 'tenant']).unique().where(sql.ref('until'), 'is', null),
    db.insertInto('state').values({ id: 1, clock: 0, enabled: 1, scripts_changed: 0, releases_changed: 0 }),
  ]
  for (const statement of statements) await statement.execute()
}
