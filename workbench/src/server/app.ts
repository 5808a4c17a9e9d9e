import cors from '@fastify/cors'
import rateLimit from '@fastify/rate-limit'
import Fastify, { type FastifyInstance, LogController } from 'fastify'
import type { Toolchain } from 'unplugin-overrides/compiler'
import { createCompiler } from './compile/compiler.js'
import type { Context } from './context.js'
import { type Database, readState } from './database/open.js'
import { createCollector } from './health/collector.js'
import { requireWebhookSettings } from './health/webhook.js'
import { createJobRunner } from './jobs/runner.js'
import { LIMITS } from './limits.js'
import { logRequests, loggerOptions } from './logging.js'
import { createMetrics } from './metrics.js'
import type { Settings } from './options.js'
import { Refusal } from './refusal.js'
import { guardRoutes } from './routes/access.js'
import { adminRoutes } from './routes/admin.js'
import { editorRoutes } from './routes/editor.js'
import { sendFailure, sendNotFound } from './routes/failures.js'
import { healthRoutes } from './routes/health.js'
import { jobRoutes } from './routes/jobs.js'
import { acceptJson } from './routes/json-body.js'
import { linkRoutes, sharedRoute } from './routes/links.js'
import { metricRoutes } from './routes/metrics.js'
import { releaseRoutes } from './routes/releases.js'
import { reportRoutes } from './routes/reports.js'
import { reviewRoutes } from './routes/reviews.js'
import { routesOf } from './routes/route.js'
import { scriptRoutes } from './routes/scripts.js'
import { tenantRoutes } from './routes/tenants.js'
import { trialRoutes } from './routes/trials.js'
import { createScriptCache } from './scripts/cache.js'

export async function createApp(
  database: Database,
  settings: Settings,
  toolchain: Toolchain | undefined,
): Promise<FastifyInstance> {
  requireWebhookSettings(settings)
  const app = Fastify({
    logger: loggerOptions(settings),
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: LIMITS.bodyBytes,
    requestTimeout: 300_000,
    // A request on an open connection is still answered while the server stops.
    return503OnClosing: false,
    trustProxy: settings.trustProxy,
    routerOptions: { maxParamLength: 1000 },
    frameworkErrors: sendFailure,
  })
  app.setErrorHandler(sendFailure).setNotFoundHandler(sendNotFound)
  app.addHook('onRoute', ({ method, url }) => app.log.debug({ method, url }, 'route'))

  const compiler = createCompiler(database.db, settings.compileTimeout, toolchain)
  const context: Context = { database, compiler, settings, log: app.log }
  const metrics = createMetrics(database.db)
  const reports = createCollector(context, metrics)
  const jobs = createJobRunner(context)
  const scripts = createScriptCache(context)
  app.addHook('onClose', async () => {
    await Promise.all([jobs.close(), scripts.close(), reports.close()])
    await compiler.close()
  })

  app.get('/health', async (_request, reply) => {
    reply.header('cache-control', 'no-store')
    await readState(database.db).catch(() => {
      throw new Refusal('unavailable', 'The database is out of reach.')
    })
    return { status: 'ok' }
  })

  scriptRoutes(app, scripts, settings.cdnMaxAge, metrics)
  await app.register(rateLimit, { global: false, timeWindow: 60_000 })
  app.register(async (own) => reportRoutes(own, scripts, reports))
  sharedRoute(app, context)
  editorRoutes(app, settings.previewUrl)

  app.register(
    async (api) => {
      logRequests(api)
      // A token is never sent unasked, as a cookie is, so any origin may call: the extension's among them.
      await api.register(cors, {
        methods: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'],
        exposedHeaders: ['retry-after'],
        maxAge: 7200,
      })
      guardRoutes(api, database.db, settings.rateLimit)
      acceptJson(api)
      const route = routesOf(api, context)
      metricRoutes(api, metrics)
      adminRoutes(route)
      releaseRoutes(route, jobs)
      tenantRoutes(route)
      trialRoutes(route)
      reviewRoutes(route)
      linkRoutes(route)
      healthRoutes(route)
      jobRoutes(route, jobs)
    },
    { prefix: '/api' },
  )

  return app
}
