import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

/** An operator's endpoint. `statusFor` gets the count of deliveries so far, and gives nothing for no answer at all. */
export async function listenForWebhooks(webhookSecret, statusFor) {
  const deliveries = []
  const server = createServer(async (request, response) => {
    const delivery = { headers: request.headers, body: await text(request) }
    delivery.status = statusFor(deliveries.push(delivery))
    if (delivery.status) response.writeHead(delivery.status).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return { deliveries, options: { webhookUrl: `http://127.0.0.1:${server.address().port}/`, webhookSecret } }
}
