import type { AddressInfo } from 'node:net'
import type { FastifyInstance } from 'fastify'
import type { Project } from 'unplugin-overrides/project'
import type { NewToken, TokenRequest } from '../api-types.js'
import { createApp } from './app.js'
import { openToolchain } from './compile/toolchain.js'
import { openDatabase } from './database/open.js'
import { type WorkbenchOptions, withDefaults } from './options.js'
import { Refusal } from './refusal.js'
import { createFirstToken, createToken } from './store/tokens.js'

export interface Workbench {
  url: string
  /** The admin token, on the start that made the database. It cannot be had again. */
  firstToken: string | undefined
  /** Needs no token. A `tenant` of `null` and no `role` make an admin's. */
  createToken(options: TokenRequest): Promise<NewToken>
  /** Ends the requests under way first. */
  close(): Promise<void>
}

export async function startWorkbench(options: WorkbenchOptions = {}): Promise<Workbench> {
  const settings = withDefaults(options)
  const { host, port } = settings
  const database = await openDatabase(settings.database, settings.databaseTimeout)
  let app: FastifyInstance | undefined
  let toolchain: Project | undefined
  let closing: Promise<void> | undefined
  const close = () =>
    (closing ??= Promise.resolve(app?.close()).finally(() =>
      Promise.all([database.close(), toolchain?.close()]),
    ))

  try {
    toolchain = await openToolchain(settings)
    app = await createApp(database, settings, toolchain)
    await app.ready()
    await app.listen({ host, port }).catch(({ code, message }: NodeJS.ErrnoException) => {
      const reason =
        code === 'EADDRINUSE'
          ? 'another program has that port. Choose another, as with WORKBENCH_PORT.'
          : message
      throw new Refusal('unavailable', `Cannot listen on ${host}:${port}: ${reason}`)
    })
    // Last, so that a start that fails does not use up the only token.
    const first = await createFirstToken(database)
    return {
      url: `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`,
      firstToken: first?.secret,
      createToken: (request) => createToken(database, request),
      close,
    }
  } catch (error) {
    await close()
    throw error
  }
}
