/** The options that commands share. */
import { existsSync } from 'node:fs'
import { type Command, InvalidArgumentError, Option } from 'commander'
import { type Client, createClient } from '../client.js'
import type { Database } from '../server/database/open.js'
import { DEFAULTS } from '../server/options.js'
import { Failure, warn } from './terminal.js'

export interface Remote {
  url: string
  token?: string
  json?: boolean
  yes?: boolean
}

/** A command that talks to a running server. */
export const remoteCommand = (parent: Command, usage: string, description: string): Command =>
  parent
    .command(usage)
    .description(description)
    .optionsGroup('Connection:')
    .addOption(
      new Option('--url <url>', "the workbench's address")
        .env('WORKBENCH_URL')
        .default(`http://${DEFAULTS.host}:${DEFAULTS.port}`),
    )
    .addOption(new Option('--token <token>', 'an admin or tenant token').env('WORKBENCH_TOKEN'))
    .optionsGroup('Options:')

export function connect({ url, token = '' }: Remote): Client {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Failure(`"${url}" is not an address. Write it as http://127.0.0.1:${DEFAULTS.port}.`)
  if (!token.trim()) throw new Failure('Give a token, in WORKBENCH_TOKEN or with --token.')
  if (!/^[\w-]+$/.test(token.trim())) throw new Failure('The token holds stray characters. Copy it again.')
  const onRateLimit = (seconds: number) => warn(`Rate limit reached. Waiting ${seconds} s.`)
  return createClient({ url, token: token.trim(), onRateLimit })
}

export const jsonOption = () => new Option('--json', 'print JSON')

export const yesOption = () =>
  new Option('-y, --yes', 'do not ask before it ends a review or a rollout, or goes against a warning')

export const databaseOption = () =>
  new Option('--database <file or url>', 'a SQLite file or a postgres:// URL')
    .env('WORKBENCH_DATABASE')
    .default(DEFAULTS.database)

/** For commands that work with no server. Only `create` makes a SQLite file that is missing. */
export async function withDatabase<Result>(
  location: string,
  mode: 'create' | 'existing',
  use: (database: Database) => Promise<Result>,
): Promise<Result> {
  const { openDatabase } = await import('../server/database/open.js')
  if (mode === 'existing' && !location.includes('://') && !existsSync(location))
    throw new Failure(`There is no database at ${location}. Name it with --database.`)
  const database = await openDatabase(location)
  try {
    return await use(database)
  } finally {
    await database.close()
  }
}

export const wholeNumber =
  (min: number, max = 2 ** 31 - 1) =>
  (value: string): number => {
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value)
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`)
  }

export const repeatable = (value: string, earlier: string[] = []) => [...earlier, value]
