// A server in a process of its own, which tells its parent how much CPU time it has used.
import Fastify from 'fastify'
import { startWorkbench } from '../../dist/index.js'

async function plainFastify(text) {
  const body = Buffer.from(text)
  const app = Fastify()
  app.get('/*', (_request, reply) => void reply.type('text/javascript; charset=utf-8').send(body))
  return { url: await app.listen({ host: '127.0.0.1', port: 0 }) }
}

process.once('message', async ({ database, script }) => {
  // With the log on, as `serve` has it.
  const { url, firstToken } = await (database
    ? startWorkbench({ database, port: 0, rateLimit: 1e9, log: () => {} })
    : plainFastify(script))
  process.on('message', () => process.send(process.cpuUsage()))
  process.send({ url, token: firstToken })
})
process.on('disconnect', () => process.kill(process.pid))
