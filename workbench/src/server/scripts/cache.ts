/** Scripts and assets in memory, ready to send. A change on any instance puts them all out of date. */
import { LRUCache } from 'lru-cache'
import type { Context } from '../context.js'
import { readState } from '../database/open.js'
import { Refusal } from '../refusal.js'
import { compress } from './compress.js'
import { type Address, type Served, load } from './load.js'

const POLL_MS = 200
const MAX_BYTES = 256 * 1024 * 1024

export interface ScriptCache {
  /** It answers at once where it can, as this is on the path of every page load. */
  get(address: Address): Served | Refusal | Promise<Served | Refusal>
  close(): Promise<void>
}

const bytesOf = ({ body, compressed = [] }: Served): number =>
  compressed.reduce((sum, form) => sum + form.body.length, body.length)

export function createScriptCache({ database, log }: Context): ScriptCache {
  const entries = new LRUCache<string, { generation: number; found: Served | Refusal }>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ found }) => 2000 + (found instanceof Refusal ? 0 : bytesOf(found)),
  })
  const loading = new Map<string, Promise<Served | Refusal>>()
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

  async function refresh(key: string, address: Address): Promise<Served | Refusal> {
    const started = generation
    try {
      const found = await load(database.db, address)
      if (!(found instanceof Refusal)) {
        // Any tenant's publish puts every entry out of date, and most come back the same.
        const before = entries.peek(key)?.found
        const isSame = before && !(before instanceof Refusal) && before.etag === found.etag
        found.compressed = isSame ? before.compressed : await compress(found)
      }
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
      const key =
        'asset' in address
          ? `${address.tenant} ${address.asset}`
          : `${address.tenant}/${address.release}/${address.hash ?? ''}`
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
