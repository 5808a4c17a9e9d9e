import type { FastifyBaseLogger } from 'fastify'
import type { Compiler } from './compile/compiler.js'
import type { Database } from './database/open.js'

export interface Context {
  database: Database
  compiler: Compiler
  log: FastifyBaseLogger
}
