import cors from '@fastify/cors'
import Fastify, { type FastifyInstance, LogController } from 'fastify'
import { createCompiler } from './compile/compiler.js'
import type { Context } from './context.js'
import { type Database, readState } from './database/open.js'
import { createJobRunner } from './jobs/runner.js'
import { LIMITS } from './limits.js'
import { logRequests, loggerOptions } from './logging.js'
import type { Settings } from './options.js'
import { Refusal } from './refusal.js'
import { guardRoutes } from './routes/access.js'
import { adminRoutes } from './routes/admin.js'
import { editorRoutes } from './routes/editor.js'
import { sendFailure, sendNotFound } from './routes/failures.js'
import { jobRoutes } from './routes/jobs.js'
import { acceptJson } from './routes/json-body.js'
import { releaseRoutes } from './routes/releases.js'
import { routesOf } from './routes/route.js'
import { scriptRoutes } from './routes/scripts.js'
import { tenantRoutes } from './routes/tenants.js'
import { createScriptCache } from './script-cache.js'

export function createApp(database: Database, settings: Settings): FastifyInstance {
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

  const compiler = createCompiler(database.db, settings.compileTimeout)
  const context: Context = { database, compiler, log: app.log }
  const jobs = createJobRunner(context)
  const scripts = createScriptCache(context)
  app.addHook('onClose', async () => {
    await Promise.all([jobs.close(), scripts.close()])
    await compiler.close()
  })

  app.get('/health', async (_request, reply) => {
    reply.header('cache-control', 'no-store')
    await readState(database.db).catch(() => {
      throw new Refusal('unavailable', 'The database is out of reach.')
    })
    return { status: 'ok' }
  })

  scriptRoutes(app, scripts, settings.cdnMaxAge)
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
      await guardRoutes(api, database.db, settings.rateLimit)
      acceptJson(api)
      const route = routesOf(api)
      adminRoutes(route, context)
      releaseRoutes(route, context, jobs)
      tenantRoutes(route, context)
      jobRoutes(route, context, jobs)
    },
    { prefix: '/api' },
  )

  return app
}
