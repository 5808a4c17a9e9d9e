import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { expect, it, onTestFinished } from 'vitest'
import { databases, postgres, sqlite } from './support/databases.js'
import { findProgram, freePort, openFolder, startProgram } from './support/programs.js'
import { cli, openWorkbench } from './support/server.js'
import { fork, one, two } from './support/shop.js'
import { reportLoads, reportsUrl, revisionFor, visitorsOn } from './support/visitors.js'

const poll = (read) => expect.poll(read, { timeout: 30_000 })
const cluster = process.env.WORKBENCH_TEST_POSTGRES

/** With its default settings, but for the pool's mode. A pool of 3 makes clients share sessions. */
async function startPgBouncer(database) {
  const { hostname, port: clusterPort, username, password } = new URL(cluster)
  const [folder, port] = [openFolder(), await freePort()]
  writeFileSync(join(folder, 'users'), `"${username}" "${password}"\n`)
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
* = host=${hostname} port=${clusterPort}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${join(folder, 'users')}
pool_mode = transaction
default_pool_size = 3
server_round_robin = 1
`,
  )
  const asUser = process.getuid() === 0 ? ['--user', 'nobody'] : []
  await startProgram('pgbouncer', [...asUser, join(folder, 'pgbouncer.ini')], port)
  return `postgres://${username}:${password}@127.0.0.1:${port}/${database}`
}

it.skipIf(!databases.includes(postgres) || !findProgram('pgbouncer'))(
  'migrates and runs behind PgBouncer in transaction mode',
  async () => {
    const name = `pooled_${process.pid}`
    await postgres.query(cluster, `create database ${name}`)
    onTestFinished(() => postgres.query(cluster, `drop database ${name} with (force)`))
    const database = await startPgBouncer(name)

    const [first, second] = await Promise.all(
      [1, 2].map(() => openWorkbench(postgres, undefined, { database })),
    )
    const held = `select 1 from pg_locks l join pg_database d on d.oid = l.database where locktype = 'advisory' and datname = '${name}'`
    await poll(() => postgres.query(cluster, held)).toEqual([])
    await first.seed({ acme: fork('Pooled') })
    await second.upload(two)
    expect((await first.run({ kind: 'upgrade' })).counts).toEqual({ changed: 1 })
    await poll(() => second.page('acme', two)).toEqual(['New card', 'Pooled', '$5'])
    await Promise.all([first, second].map(({ url }) => reportLoads(reportsUrl(url, 'acme'), 1, 5)))
    await poll(async () => (await first.client.health('acme')).publications[0]?.loads).toBe(10)
    expect((await cli({}, 'export', join(openFolder(), 'all.ndjson'), '--database', database)).code).toBe(0)
    expect(await postgres.query(database, 'show idle_in_transaction_session_timeout')).toEqual([
      { idle_in_transaction_session_timeout: '0' },
    ])
  },
)

/** Squid follows RFC 9111 on `s-maxage`. The `refresh_pattern` is its stock one. It reaches nothing but the workbench. */
async function startSquid(origin) {
  const [folder, port] = [openFolder(), await freePort()]
  writeFileSync(
    join(folder, 'squid.conf'),
    `http_port 127.0.0.1:${port} accel
cache_peer 127.0.0.1 parent ${new URL(origin).port} 0 no-query no-digest no-netdb-exchange originserver
refresh_pattern . 0 20% 4320
never_direct allow all
http_access allow all
visible_hostname localhost
dns_nameservers 127.0.0.1
pinger_enable off
pid_filename none
access_log none
cache_log ${join(folder, 'log')}
shutdown_lifetime 0 seconds
`,
  )
  await startProgram('squid', ['-N', '-n', `test${port}`, '-f', join(folder, 'squid.conf')], port, 'SIGTERM')
  return `http://127.0.0.1:${port}`
}

it.skipIf(!findProgram('squid'))(
  'has a caching proxy serve a rollout to both sides, and carry on while the workbench is down',
  async () => {
    const { url, client, save, workbench } = await openWorkbench(
      sqlite,
      { acme: fork('Stable') },
      { cdnMaxAge: 2 },
    )
    const address = `${await startSquid(url)}/scripts/acme/${one.manifest.release}.js`
    const script = async () => (await fetch(address)).text()
    await poll(script).toContain('Stable')
    await poll(async () => (await fetch(address)).headers.has('age')).toBe(true)

    await save('acme', fork('Next'))
    await client.publish('acme', { revision: 2, percent: 50 })
    await poll(script).toContain('Next')
    const cached = await script()
    expect([
      visitorsOn(cached, 1).length > 0,
      visitorsOn(cached, 2).length > 0,
      revisionFor(cached, undefined),
    ]).toEqual([true, true, 1])

    await workbench.close()
    await pause(3500)
    const stale = await fetch(address)
    expect([stale.status, Number(stale.headers.get('age')) > 2, (await stale.text()) === cached]).toEqual([
      200,
      true,
      true,
    ])
  },
)
