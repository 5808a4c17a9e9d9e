import type { Driver } from '../driver.js'
import type { Db } from '../tables.js'
import { refers, required, schemaOf } from './schema.js'

export async function addApprovals(db: Db, kind: Driver['kind']): Promise<void> {
  const { key, table, index } = schemaOf(db, kind)
  const ofTenant = (name: string) => table(name).addColumn('tenant', key, refers('tenants.id'))
  const extend = (name: string) => db.schema.alterTable(name)

  const statements = [
    extend('reviews').addColumn('release', key),
    extend('reviews').addColumn('reason', 'text'),
    extend('rollouts').addColumn('closer', 'text'),
    extend('links').addColumn('token', key),
    extend('jobs').addColumn('approved', 'integer'),
    extend('jobs').addColumn('ends', 'text'),
    extend('job_items').addColumn('notes', 'text'),
    extend('job_items').addColumn('digest', 'text'),
    extend('health_counts').addColumn('keyed', 'integer'),
    extend('health_counts').addColumn('keyless', 'integer'),
    extend('health_errors').addColumn('inherited', 'integer'),
    ofTenant('webhooks')
      .addColumn('id', key, (column) => column.primaryKey())
      .addColumn('body', 'text', required)
      .addColumn('created', 'bigint', required)
      .addColumn('attempts', 'integer', required)
      .addColumn('due', 'bigint', required),
    index('webhooks_by_due', 'webhooks', ['due']),
    ofTenant('resolutions')
      .addColumn('key', key, required)
      .addColumn('resolved', 'text', required)
      .addColumn('revision', 'integer', required)
      .addColumn('author', 'text', required)
      .addColumn('time', 'bigint', required)
      .addColumn('shared', 'integer', required)
      .addPrimaryKeyConstraint('resolutions_key', ['key', 'tenant']),
    ofTenant('verifications')
      .addColumn('release', key, refers('releases.id'))
      .addColumn('revision', 'integer', required)
      .addColumn('verdict', 'text', required)
      .addColumn('findings', 'text', required)
      .addColumn('author', 'text', required)
      .addColumn('time', 'bigint', required)
      .addPrimaryKeyConstraint('verifications_key', ['tenant', 'release']),
  ]
  for (const statement of statements) await statement.execute()
}
