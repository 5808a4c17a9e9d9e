/** Tells the operator's endpoint of an event, signed as the Standard Webhooks specification says. */
import { createHmac, randomUUID } from 'node:crypto'
import { setTimeout as pause } from 'node:timers/promises'
import type { WebhookEvent } from '../../api-types.js'
import type { Context } from '../context.js'
import type { Metrics } from '../metrics.js'
import type { Settings } from '../options.js'
import { Refusal } from '../refusal.js'

const PAUSES_MS = [0, 1000, 10_000, 60_000, 300_000]
const TIMEOUT_MS = 10_000
const SHORTEST_SECRET = 16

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

export function createWebhook(
  { settings: { webhookUrl, webhookSecret = '' }, log }: Context,
  metrics: Metrics,
) {
  const closing = new AbortController()
  const key = webhookSecret.startsWith('whsec_')
    ? Buffer.from(webhookSecret.slice('whsec_'.length), 'base64')
    : webhookSecret

  async function post(id: string, body: string): Promise<void> {
    const timestamp = String(Math.floor(Date.now() / 1000))
    const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')
    const response = await fetch(webhookUrl!, {
      method: 'POST',
      body,
      headers: {
        'content-type': 'application/json',
        'webhook-id': id,
        'webhook-timestamp': timestamp,
        'webhook-signature': `v1,${signature}`,
      },
      // It goes to the address that the operator gave, and to no other.
      redirect: 'manual',
      signal: AbortSignal.any([closing.signal, AbortSignal.timeout(TIMEOUT_MS)]),
    })
    await response.body?.cancel()
    if (!response.ok) throw new Error(`It answered ${response.status}.`)
  }

  async function deliver(event: WebhookEvent): Promise<void> {
    const id = randomUUID()
    let cause: string | undefined
    for (const wait of PAUSES_MS) {
      try {
        await pause(wait, undefined, { signal: closing.signal })
        await post(id, JSON.stringify(event))
        return metrics.webhooks.inc({ outcome: 'delivered' })
      } catch (error) {
        cause = (error as Error).message
      }
    }
    metrics.webhooks.inc({ outcome: 'lost' })
    log.error({ event, cause }, 'a webhook was not delivered')
  }

  return {
    /** It is logged too, so an operator with no webhook still hears of it. */
    announce(event: WebhookEvent): void {
      log.warn(event.data, event.type)
      if (webhookUrl) void deliver(event)
    },
    close: () => closing.abort(),
  }
}
