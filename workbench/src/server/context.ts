import type { FastifyBaseLogger } from 'fastify'
import type { Compiler } from './compile/compiler.js'
import type { Database } from './database/open.js'
import type { Settings } from './options.js'

export interface Context {
  database: Database
  compiler: Compiler
  settings: Settings
  log: FastifyBaseLogger
}
