import type { FastifyInstance } from 'fastify'
import type { Metrics } from '../metrics.js'

export function metricRoutes(api: FastifyInstance, metrics: Metrics): void {
  api.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) => {
    metrics.requests.observe({ method, route: routeOptions.url, status: statusCode }, elapsedTime / 1000)
  })

  api.get('/metrics', { config: { access: 'admin' } }, async (_request, reply) =>
    reply.type(metrics.contentType).send(await metrics.read()),
  )
}
