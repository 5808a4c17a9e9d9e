import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import Libsql from 'libsql'
import pg from 'pg'

const cluster = process.env.WORKBENCH_TEST_POSTGRES

function isLocked(file) {
  const database = new Libsql(file)
  try {
    database.exec('begin immediate; rollback')
    return false
  } catch {
    return true
  } finally {
    database.close()
  }
}

export const sqlite = {
  name: 'SQLite',
  create: async (folder) => ({ location: join(folder, 'workbench.db'), drop() {} }),
  async query(location, text) {
    const database = new Libsql(location, { timeout: 5000 })
    try {
      const statement = database.prepare(text)
      return statement.reader ? statement.all([]) : void statement.run([])
    } finally {
      database.close()
    }
  },
  /** Makes the next write to `builds` hang, in the middle of its transaction. */
  async stallBuilds(location, url) {
    const forever = 'with recursive n(i) as (select 1 union all select i from n) select count(*) from n'
    await sqlite.query(location, `create trigger stall after insert on builds begin select (${forever}); end`)
    return {
      // SQLite runs on the server's own thread, so the server falls silent with the lock held.
      async reached() {
        const answers = () => fetch(`${url}/health`, { signal: AbortSignal.timeout(700) }).catch(() => false)
        return isLocked(location) && !(await answers()) && isLocked(location)
      },
      end: () => sqlite.query(location, 'drop trigger stall'),
    }
  },
}

export const postgres = {
  name: 'PostgreSQL',
  /** A schema of its own, which is much quicker to make than a database. */
  async create() {
    const schema = `test_${randomBytes(6).toString('hex')}`
    await postgres.query(cluster, `create schema ${schema}`)
    const url = new URL(cluster)
    url.searchParams.set('options', `-csearch_path=${schema}`)
    url.searchParams.set('application_name', schema)
    return { location: url.href, drop: () => postgres.query(cluster, `drop schema ${schema} cascade`) }
  },
  async query(location, text) {
    const client = new pg.Client(location)
    await client.connect()
    try {
      return (await client.query(text)).rows
    } finally {
      await client.end()
    }
  },
  async stallBuilds(location) {
    const holder = new pg.Client(location)
    await holder.connect()
    await holder.query('begin; lock table builds in share mode')
    const waiting = `select 1 from pg_locks where relation = 'builds'::regclass and not granted`
    return { reached: async () => (await holder.query(waiting)).rows.length > 0, end: () => holder.end() }
  },
}

/** `workbench/scripts/with-postgres.sh npm test` adds the second. */
export const databases = cluster ? [sqlite, postgres] : [sqlite]
