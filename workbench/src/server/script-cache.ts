/** Scripts in memory, ready to send. A change on any instance puts them all out of date. */
import { createHash } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import type { Context } from './context.js'
import { readState } from './database/open.js'
import type { Db } from './database/tables.js'
import { Refusal } from './refusal.js'
import { sha256 } from './store/blobs.js'
import { noSuchRelease } from './store/releases.js'
import { noSuchTenant } from './store/tenants.js'

const POLL_MS = 200
const MAX_BYTES = 256 * 1024 * 1024

export interface Script {
  hash: string
  etag: string
  integrity: string
  body: Buffer
}

function toScript(hash: string, text: string): Script {
  const body = Buffer.from(text)
  const integrity = `sha384-${createHash('sha384').update(body).digest('base64')}`
  return { hash, etag: `"${hash}"`, integrity, body }
}

const EMPTY = toScript(sha256(''), '')

export interface ScriptAddress {
  tenant: string
  release: string
  /** In an immutable URL. */
  hash?: string
}

/** One statement, so that it sees the switches and the script at one moment. */
async function load(db: Db, { tenant, release, hash }: ScriptAddress): Promise<Script | Refusal> {
  const builds = db
    .selectFrom('builds')
    .select('script')
    .where('tenant', '=', tenant)
    .where('release', '=', release)
  // Going through `builds` keeps other tenants' scripts, and all sources, out of reach.
  const script = hash ? builds.where('script', '=', hash).limit(1) : builds.where('until', 'is', null)
  const row = await db
    .selectFrom('state')
    .leftJoin('tenants', (join) => join.on('tenants.id', '=', tenant))
    .leftJoin('releases', (join) => join.on('releases.id', '=', release))
    .leftJoin('blobs', (join) => join.on('blobs.hash', '=', script))
    .select(['state.enabled as all', 'tenants.enabled', 'releases.id as release', 'blobs.hash', 'blobs.text'])
    .executeTakeFirstOrThrow()

  if (row.enabled === null) return noSuchTenant(tenant)
  if (row.release === null) return noSuchRelease(release)
  const on = row.all === 1 && row.enabled === 1
  if (!hash) return on && row.hash ? toScript(row.hash, row.text!) : EMPTY
  if (hash === EMPTY.hash) return EMPTY
  if (!row.hash)
    return new Refusal('not_found', `"${tenant}" has never published that script for ${release}.`)
  return on ? toScript(row.hash, row.text!) : new Refusal('switched_off', 'These overrides are switched off.')
}

export interface ScriptCache {
  /** It answers at once where it can, as this is on the path of every page load. */
  get(address: ScriptAddress): Script | Refusal | Promise<Script | Refusal>
  close(): Promise<void>
}

export function createScriptCache({ database, log }: Context): ScriptCache {
  const entries = new LRUCache<string, { generation: number; found: Script | Refusal }>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ found }) => 2000 + (found instanceof Refusal ? 0 : found.body.length),
  })
  const loading = new Map<string, Promise<Script | Refusal>>()
  let generation = 0
  database.onScriptsChanged(() => generation++)

  let lastChange: number | undefined
  let reachable = true
  async function poll(): Promise<void> {
    try {
      const { scripts_changed: change } = await readState(database.db)
      if (change !== lastChange) generation++
      lastChange = change
      if (!reachable) log.info('the database is back')
      reachable = true
    } catch (err) {
      if (reachable) log.error({ err }, 'the database is out of reach, so scripts come from memory alone')
      reachable = false
    }
  }
  let polling: Promise<void> | undefined
  const timer = setInterval(() => (polling ??= poll().finally(() => (polling = undefined))), POLL_MS)

  async function refresh(key: string, address: ScriptAddress): Promise<Script | Refusal> {
    const started = generation
    try {
      const found = await load(database.db, address)
      if (started >= (entries.peek(key)?.generation ?? 0)) entries.set(key, { generation: started, found })
      return found
    } catch (error) {
      const old = entries.get(key)
      if (old) return old.found
      throw error
    }
  }

  return {
    get(address) {
      const key = `${address.tenant}/${address.release}/${address.hash ?? ''}`
      const entry = entries.get(key)
      if (entry && (entry.generation === generation || !reachable)) return entry.found
      // A crowd that misses together makes one query.
      const flight = `${generation} ${key}`
      let pending = loading.get(flight)
      if (!pending)
        loading.set(flight, (pending = refresh(key, address).finally(() => loading.delete(flight))))
      return pending
    },
    async close() {
      clearInterval(timer)
      await polling
    },
  }
}
