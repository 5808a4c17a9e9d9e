import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { expect, it, onTestFinished } from 'vitest'
import { databases, postgres } from './support/databases.js'
import { createDatabase, openWorkbench } from './support/server.js'
import { fork, one } from './support/shop.js'
import { reportLoads, reportsUrl } from './support/visitors.js'

/** A way to the database that can be cut and mended, or can fall silent with its connections open. */
async function relayTo(location) {
  const target = new URL(location)
  const sockets = new Set()
  let isSilent = false
  const relay = createServer((inbound) => {
    const outbound = connect(Number(target.port), target.hostname)
    for (const socket of [inbound, outbound]) sockets.add(socket.on('error', () => {}))
    if (!isSilent) inbound.pipe(outbound).pipe(inbound)
  })
  const listen = (port) => once(relay.listen(port, '127.0.0.1'), 'listening')
  await listen(0)
  const { port } = relay.address()
  function cut() {
    relay.close()
    for (const socket of sockets) socket.destroy()
  }
  onTestFinished(cut)
  return {
    url: Object.assign(new URL(location), { hostname: '127.0.0.1', port }).href,
    cut,
    mend: () => listen(port),
    /** The connections of that time stay dead, as after a failover. */
    setSilent(silent) {
      isSilent = silent
      if (silent) for (const socket of sockets) socket.unpipe().pause()
    },
  }
}

it.skipIf(!databases.includes(postgres))(
  'answers 503 with Retry-After while PostgreSQL is down, and carries on after',
  async () => {
    const relay = await relayTo(await createDatabase(postgres))
    const { url, token, page, ship } = await openWorkbench(
      postgres,
      { acme: fork('First'), unseen: {} },
      { database: relay.url },
    )
    await page('acme')
    relay.cut()

    const routes = [
      'GET /health',
      'GET /api/me',
      'POST /api/tenants/acme/publish',
      'GET /shared',
      `GET /scripts/unseen/${one.manifest.release}.js`,
    ]
    for (const route of routes) {
      const [method, path] = route.split(' ')
      const response = await fetch(url + path, { method, headers: { authorization: `Bearer ${token}` } })
      expect([
        route,
        response.status,
        response.headers.get('retry-after'),
        (await response.json()).error.code,
      ]).toEqual([route, 503, '5', 'unavailable'])
    }
    expect((await page('acme'))[1]).toBe('First')

    await relay.mend()
    await ship('acme', fork('Second'))
    await expect.poll(async () => (await page('acme'))[1], { timeout: 10_000 }).toBe('Second')
  },
)

it.skipIf(!databases.includes(postgres))(
  'gives up on a PostgreSQL that falls silent, and follows the next one',
  async () => {
    const database = await createDatabase(postgres)
    const relay = await relayTo(database)
    const options = { database: relay.url, databaseTimeout: 1 }
    const { url, client, page, workbench } = await openWorkbench(postgres, { acme: fork('First') }, options)
    const other = await openWorkbench(postgres, undefined, { database })
    await page('acme')
    relay.setSilent(true)

    await reportLoads(reportsUrl(url, 'acme'), 1, 1)
    const writes = [1, 2, 3, 4, 5, 6].map(() => workbench.createToken({ name: 'Late', tenant: null }))
    const [health, me, outcomes] = await Promise.all([
      fetch(`${url}/health`),
      client.me().catch((error) => error),
      Promise.allSettled(writes),
    ])
    expect([health.status, me.status]).toEqual([503, 503])
    expect(outcomes.filter(({ status }) => status !== 'rejected')).toEqual([])
    expect((await page('acme'))[1]).toBe('First')

    relay.setSilent(false)
    await other.ship('acme', fork('Second'))
    await expect.poll(async () => (await page('acme'))[1], { timeout: 30_000 }).toBe('Second')
    const reports = async () => (await other.client.health('acme')).publications[0]?.reports
    await expect.poll(reports, { timeout: 30_000 }).toBe(1)

    relay.setSilent(true)
    await workbench.close()
  },
)
