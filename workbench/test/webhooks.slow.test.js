import { randomBytes } from 'node:crypto'
import { setTimeout as pause } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { Webhook } from 'standardwebhooks'
import { describe, expect, it } from 'vitest'
import { databases, sqlite } from './support/databases.js'
import { openWorkbench } from './support/server.js'
import { fork } from './support/shop.js'
import { reportLoads, reportsUrl } from './support/visitors.js'
import { listenForWebhooks } from './support/webhooks.js'

const SECRET = `whsec_${randomBytes(32).toString('base64')}`
const poll = (read) => expect.poll(read, { timeout: 40_000 })

async function failOnce(kind, options) {
  const server = await openWorkbench(kind, { acme: fork('Oops') }, options)
  await reportLoads(reportsUrl(server.url, 'acme'), 1, 1, 1)
  return server
}

it.each([
  ['the kind of secret that the docs suggest', SECRET, undefined],
  ['a hex secret, read as raw', randomBytes(32).toString('hex'), { format: 'raw' }],
])('is verified by the standardwebhooks library with %s', async (_, secret, reading) => {
  const { deliveries, options } = await listenForWebhooks(secret, () => 204)
  await failOnce(sqlite, options)
  await poll(() => deliveries.length).toBe(1)
  const [{ body, headers }] = deliveries
  const receiver = new Webhook(secret, reading)
  expect(receiver.verify(body, headers)).toMatchObject({ type: 'tenant.failing', data: { tenant: 'acme' } })
  expect(() => receiver.verify(body.replace('acme', 'acne'), headers)).toThrow('No matching signature')
})

it('tries again after an endpoint that never answers, with a garbage collection in between', async () => {
  const { deliveries, options } = await listenForWebhooks(SECRET, (count) => (count > 1 ? 204 : undefined))
  await failOnce(sqlite, options)
  await poll(() => deliveries.length).toBe(1)
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
  await poll(() => deliveries.length).toBe(2)
})

describe.each(databases)('on $name', (kind) => {
  it('keeps a delivery over a restart, and lets one of two instances make it', async () => {
    let isUp = false
    const { deliveries, options } = await listenForWebhooks(SECRET, () => isUp && 204)
    const { workbench, database } = await failOnce(kind, options)
    await poll(() => deliveries.length).toBe(1)
    await workbench.close()

    isUp = true
    await Promise.all([1, 2].map(() => openWorkbench(kind, undefined, { ...options, database })))
    await poll(() => kind.query(database, 'select id from webhooks')).toEqual([])
    // Each instance looks twice a second.
    await pause(1000)
    expect(deliveries.map((delivery) => delivery.status)).toEqual([false, 204])
    expect(deliveries[1].headers['webhook-id']).toBe(deliveries[0].headers['webhook-id'])
    expect(deliveries[1].body).toBe(deliveries[0].body)
  })
})
