/**
 * Tells the operator's endpoint of an event, signed as the Standard Webhooks specification says. An event waits in
 * the database until the endpoint has accepted it, and any instance may send it.
 */
import { createHmac, randomUUID } from 'node:crypto'
import type { WebhookEvent } from '../../api-types.js'
import type { Context } from '../context.js'
import type { Db, WebhookRow } from '../database/tables.js'
import type { Metrics } from '../metrics.js'
import type { Settings } from '../options.js'
import { Refusal } from '../refusal.js'
import { HEALTH } from './limits.js'

/** After each attempt. The last is repeated. */
const PAUSES_MS = [1000, 10_000, 60_000, 300_000, 1_800_000]
const TIMEOUT_MS = 10_000
/** For this long after one instance has taken an event, the others leave it alone. */
const CLAIM_MS = 2 * TIMEOUT_MS
const POLL_MS = 500
const AT_ONCE = 10
const SHORTEST_SECRET = 16
const BASE64_PREFIX = 'whsec_'

export interface Webhook {
  /** Call it in the transaction that the event is about, so that neither is stored without the other. */
  announce(db: Db, event: WebhookEvent): Promise<void>
  close(): Promise<void>
}

export function requireWebhookSettings({ webhookUrl: url, webhookSecret: secret = '' }: Settings): void {
  if (url === undefined) return
  if (!/^https?:\/\//.test(url) || !URL.canParse(url) || new URL(url).username)
    throw new Refusal(
      'invalid',
      '--webhook-url must be a full http or https address, with no user name in it.',
    )
  if (secret.length < SHORTEST_SECRET)
    throw new Refusal(
      'invalid',
      `A webhook is signed, so set WORKBENCH_WEBHOOK_SECRET to at least ${SHORTEST_SECRET} random characters.`,
    )
}

function sign(secret: string, content: string): string {
  const key = secret.startsWith(BASE64_PREFIX)
    ? Buffer.from(secret.slice(BASE64_PREFIX.length), 'base64')
    : secret
  return `v1,${createHmac('sha256', key).update(content).digest('base64')}`
}

export function createWebhook({ database, settings, log }: Context, metrics: Metrics): Webhook {
  const { webhookUrl: url, webhookSecret: secret = '' } = settings
  const requests = new Set<AbortController>()
  let isClosing = false
  if (url && !secret.startsWith(BASE64_PREFIX))
    log.warn(
      `the webhook's secret does not start with ${BASE64_PREFIX}, so a Standard Webhooks library must read it as "raw"`,
    )

  async function post({ id, body }: WebhookRow): Promise<void> {
    const timestamp = String(Math.floor(Date.now() / 1000))
    // Node 20 collects an `AbortSignal.timeout` that only an `AbortSignal.any` refers to, and it then never fires.
    const request = new AbortController()
    const timer = setTimeout(
      () => request.abort(new Error(`It did not answer in ${TIMEOUT_MS / 1000} s.`)),
      TIMEOUT_MS,
    )
    requests.add(request)
    if (isClosing) request.abort()
    try {
      const response = await fetch(url!, {
        method: 'POST',
        body,
        headers: {
          'content-type': 'application/json',
          'webhook-id': id,
          'webhook-timestamp': timestamp,
          'webhook-signature': sign(secret, `${id}.${timestamp}.${body}`),
        },
        // It goes to the address that the operator gave, and to no other.
        redirect: 'manual',
        signal: request.signal,
      })
      await response.body?.cancel()
      if (!response.ok) throw new Error(`It answered ${response.status}.`)
    } finally {
      clearTimeout(timer)
      requests.delete(request)
    }
  }

  async function deliver(row: WebhookRow): Promise<unknown> {
    const { id, attempts, created, body } = row
    const error = await post(row).catch((thrown: Error) => thrown)
    const cause = error && ((error.cause as Error | undefined)?.message || error.message)
    if (error && Date.now() - created < HEALTH.keptMs) {
      if (!isClosing) log.warn({ id, cause }, 'a webhook was not delivered, and will be sent again')
      const pause = PAUSES_MS[attempts] ?? PAUSES_MS.at(-1)!
      const next = isClosing ? { due: Date.now() } : { due: Date.now() + pause, attempts: attempts + 1 }
      return database.writeAside((db) => db.updateTable('webhooks').set(next).where('id', '=', id).execute())
    }
    if (error) log.error({ event: JSON.parse(body), cause }, 'a webhook was given up')
    metrics.webhooks.inc({ outcome: error ? 'lost' : 'delivered' })
    return database.writeAside((db) => db.deleteFrom('webhooks').where('id', '=', id).execute())
  }

  async function deliverDue(): Promise<void> {
    const due = (db: Db) =>
      db.selectFrom('webhooks').select('id').where('due', '<=', Date.now()).orderBy('due').limit(AT_ONCE)
    if (!(await due(database.db).executeTakeFirst())) return
    const claimed = await database.writeAside((db) =>
      db
        .updateTable('webhooks')
        .set({ due: Date.now() + CLAIM_MS })
        .where('id', 'in', due(db))
        .returningAll()
        .execute(),
    )
    await Promise.allSettled(claimed.map(deliver))
  }

  let delivering: Promise<void> | undefined
  // While the database is out of reach, the events stay in it, and the script cache logs the outage.
  const poll = () =>
    (delivering ??= deliverDue()
      .catch(() => {})
      .finally(() => (delivering = undefined)))
  const timer = url === undefined ? undefined : setInterval(poll, POLL_MS)

  return {
    async announce(db, event) {
      // An operator with no webhook still hears of it.
      log.warn(event.data, event.type)
      if (url === undefined) return
      const now = Date.now()
      const row = {
        id: randomUUID(),
        tenant: event.data.tenant,
        body: JSON.stringify(event),
        created: now,
        attempts: 0,
        due: now,
      }
      await db.insertInto('webhooks').values(row).execute()
    },
    async close() {
      isClosing = true
      clearInterval(timer)
      for (const request of requests) request.abort()
      await delivering
    },
  }
}
