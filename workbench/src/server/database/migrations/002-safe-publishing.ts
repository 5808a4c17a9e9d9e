import { sql } from 'kysely'
import type { Driver } from '../driver.js'
import type { Db } from '../tables.js'
import { mayRefer, refers, required, schemaOf } from './schema.js'

export async function addSafePublishing(db: Db, kind: Driver['kind']): Promise<void> {
  const { key, table, index } = schemaOf(db, kind)
  const ofTenant = (name: string) => table(name).addColumn('tenant', key, refers('tenants.id'))
  const ofVersion = (name: string) =>
    ofTenant(name).addColumn('release', key, refers('releases.id')).addColumn('revision', 'integer', required)

  const statements = [
    db.schema.alterTable('tokens').addColumn('role', 'text'),
    db.schema.alterTable('tokens').addColumn('expires', 'bigint'),
    table('assets')
      .addColumn('name', key, required)
      .addColumn('script', key, refers('blobs.hash'))
      .addColumn('type', 'text', required)
      .addColumn('blob', key, refers('blobs.hash'))
      .addPrimaryKeyConstraint('assets_key', ['name', 'script']),
    table('pruned_releases')
      .addColumn('id', key, (column) => column.primaryKey())
      .addColumn('manifest', key, refers('blobs.hash')),
    ofTenant('rollouts')
      .addColumn('started', 'bigint', required)
      .addColumn('revision', 'integer', required)
      .addColumn('revised', 'bigint', required)
      .addColumn('tree', key, refers('trees.hash'))
      .addColumn('written_for', key, required)
      .addColumn('percent', 'integer', required)
      .addColumn('author', 'text', required)
      .addColumn('status', 'text', required)
      .addColumn('ended', 'bigint')
      .addColumn('reason', 'text')
      .addPrimaryKeyConstraint('rollouts_key', ['tenant', 'started']),
    index('rollouts_running', 'rollouts', ['tenant']).unique().where(sql.ref('ended'), 'is', null),
    ofVersion('rollout_builds')
      .addColumn('rollout', 'bigint', required)
      .addColumn('status', 'text', required)
      .addColumn('modules', 'text', required)
      .addColumn('script', key, mayRefer('blobs.hash'))
      .addPrimaryKeyConstraint('rollout_builds_key', ['tenant', 'rollout', 'release', 'revision']),
    ofTenant('reviews')
      .addColumn('number', 'integer', required)
      .addColumn('revision', 'integer', required)
      .addColumn('author', 'text', required)
      .addColumn('time', 'bigint', required)
      .addColumn('message', 'text', required)
      .addColumn('threw', 'text')
      .addColumn('status', 'text', required)
      .addColumn('closer', 'text')
      .addColumn('closed', 'bigint')
      .addColumn('reply', 'text')
      .addPrimaryKeyConstraint('reviews_key', ['tenant', 'number']),
    ofTenant('links')
      .addColumn('id', key, (column) => column.primaryKey())
      .addColumn('hash', key, (column) => column.notNull().unique())
      .addColumn('revision', 'integer', required)
      .addColumn('page', 'text', required)
      .addColumn('author', 'text', required)
      .addColumn('created', 'bigint', required)
      .addColumn('expires', 'bigint', required)
      .addColumn('revoked', 'bigint'),
    index('links_by_tenant', 'links', ['tenant', 'created']),
    ofVersion('health')
      .addColumn('reports', 'double precision', required)
      .addColumn('failures', 'double precision', required)
      .addColumn('failing_since', 'bigint')
      .addColumn('announced', 'bigint')
      .addColumn('time', 'bigint', required)
      .addPrimaryKeyConstraint('health_key', ['tenant', 'release', 'revision']),
    ofVersion('health_counts')
      .addColumn('time', 'bigint', required)
      .addColumn('loads', 'bigint', required)
      .addColumn('reports', 'integer', required)
      .addColumn('failures', 'integer', required)
      .addPrimaryKeyConstraint('health_counts_key', ['tenant', 'release', 'revision', 'time']),
    ofVersion('health_errors')
      .addColumn('hash', key, required)
      .addColumn('message', 'text', required)
      .addColumn('frames', 'text', required)
      .addColumn('count', 'integer', required)
      .addColumn('time', 'bigint', required)
      .addPrimaryKeyConstraint('health_errors_key', ['tenant', 'release', 'revision', 'hash']),
    // To delete a tree or a blob, the database looks for each row that refers to it.
    ...[
      ['builds', 'script'],
      ['rollout_builds', 'script'],
      ['assets', 'script'],
      ['assets', 'blob'],
      ['revisions', 'tree'],
      ['publications', 'tree'],
    ].map(([on, column]) => index(`${on}_by_${column}`, on!, [column!])),
  ]
  for (const statement of statements) await statement.execute()
}
