/** Reads what the public routes send. */
import { createHash } from 'node:crypto'
import { fileBytes } from 'unplugin-overrides/compiler'
import type { Db } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { sha256 } from '../store/blobs.js'
import { noSuchRelease } from '../store/releases.js'
import { noSuchTenant } from '../store/tenants.js'
import type { Compressed } from './compress.js'
import { rolloutScript } from './wrappers.js'

export interface ScriptAddress {
  tenant: string
  release: string
  /** In an immutable URL. */
  hash?: string
}

export type Address = ScriptAddress | { tenant: string; asset: string }

export interface Served {
  /** Its name in an immutable URL. */
  hash: string
  etag: string
  /** When it was read. Squid keeps nothing for an outage without a `Last-Modified`. */
  modified: string
  integrity: string
  type: string
  body: Buffer
  /** Best first. The cache adds them. */
  compressed?: Compressed[]
  /** Of a script in force: the revision for visitors outside any rollout, or 0 for the stock app. */
  stable?: number
}

function toServed(hash: string, body: Buffer, type = 'text/javascript; charset=utf-8'): Served {
  const integrity = `sha384-${createHash('sha384').update(body).digest('base64')}`
  return { hash, etag: `"${hash}"`, modified: new Date().toUTCString(), integrity, type, body }
}

const EMPTY_HASH = sha256('')
const empty = () => toServed(EMPTY_HASH, Buffer.alloc(0))
const switchedOff = () => new Refusal('switched_off', 'These overrides are switched off.')

/** A rollout's script is never stored, so its immutable name lists what it is made from. */
interface RolloutName {
  started: number
  percent: number
  revision: number
  /** The `since` of the stable build, or 0 for none. */
  stableSince: number
}

const writeName = ({ started, percent, revision, stableSince }: RolloutName) =>
  `rollout-${started}-${percent}-${revision}-${stableSince}`

function readName(hash: string): RolloutName | undefined {
  const numbers = /^rollout-(\d{1,15})-(\d\d?)-(\d{1,9})-(\d{1,15})$/.exec(hash)?.slice(1).map(Number)
  const [started = 0, percent = 0, revision = 0, stableSince = 0] = numbers ?? []
  return numbers && { started, percent, revision, stableSince }
}

async function loadRolloutScript(db: Db, { tenant, release }: ScriptAddress, name: RolloutName) {
  const { started, percent, revision, stableSince } = name
  const candidate = await db
    .selectFrom('rollout_builds')
    .innerJoin('rollouts', (join) =>
      join.onRef('rollouts.tenant', '=', 'rollout_builds.tenant').onRef('started', '=', 'rollout'),
    )
    .leftJoin('blobs', 'blobs.hash', 'script')
    .select('text')
    .where('rollouts.tenant', '=', tenant)
    .where('rollout_builds.revision', '=', revision)
    .where((where) => where.and({ release, rollout: started }))
    .executeTakeFirst()
  const stable = await db
    .selectFrom('builds')
    .leftJoin('blobs', 'blobs.hash', 'script')
    .select(['serving', 'text'])
    .where((where) => where.and({ tenant, release, since: stableSince }))
    .executeTakeFirst()
  if (!candidate || (stableSince && !stable)) return undefined
  const text = rolloutScript(
    { revision: stable?.serving ?? 0, script: stable?.text ?? '' },
    { revision, script: candidate.text ?? '' },
    percent,
    started,
  )
  return toServed(writeName(name), Buffer.from(text))
}

const switches = (db: Db, tenant: string) =>
  db
    .selectFrom('state')
    .leftJoin('tenants', (join) => join.on('tenants.id', '=', tenant))
    .select(['state.enabled as all', 'tenants.enabled'])

/** One statement, so that it sees the switches, the build and the rollout at one moment. */
const readInForce = (db: Db, { tenant, release }: ScriptAddress) =>
  switches(db, tenant)
    .leftJoin('releases', (join) => join.on('releases.id', '=', release))
    .leftJoin('builds', (join) =>
      join.on('builds.tenant', '=', tenant).on('builds.release', '=', release).on('until', 'is', null),
    )
    .leftJoin('blobs', 'blobs.hash', 'builds.script')
    .leftJoin('rollouts', (join) => join.on('rollouts.tenant', '=', tenant).on('ended', 'is', null))
    .select(['releases.id as release', 'since', 'serving', 'blobs.hash', 'blobs.text', 'started', 'percent'])
    .select((inner) =>
      inner
        .selectFrom('rollout_builds as b')
        .select(({ fn }) => fn.max('b.revision').as('revision'))
        .where('b.tenant', '=', tenant)
        .where('b.release', '=', release)
        .whereRef('b.rollout', '=', 'started')
        .where('b.status', '!=', 'broken')
        .as('candidate'),
    )
    .executeTakeFirstOrThrow()

/** Going through `builds` keeps other tenants' scripts, and all sources, out of reach. */
async function loadPastScript(db: Db, address: ScriptAddress, hash: string): Promise<Served | undefined> {
  const name = readName(hash)
  if (name) return loadRolloutScript(db, address, name)
  const row = await db
    .selectFrom('builds')
    .innerJoin('blobs', 'blobs.hash', 'script')
    .select('text')
    .where((where) => where.and({ tenant: address.tenant, release: address.release, script: hash }))
    .limit(1)
    .executeTakeFirst()
  return row && toServed(hash, Buffer.from(row.text))
}

async function loadScript(db: Db, address: ScriptAddress): Promise<Served | Refusal> {
  const { tenant, release, hash } = address
  const row = await readInForce(db, address)
  if (row.enabled === null) return noSuchTenant(tenant)
  if (row.release === null) return noSuchRelease(release)
  const on = row.all === 1 && row.enabled === 1

  if (hash === EMPTY_HASH) return empty()
  if (hash) {
    const past = await loadPastScript(db, address, hash)
    if (!past) return new Refusal('not_found', `"${tenant}" has never published that script for ${release}.`)
    return on ? past : switchedOff()
  }
  if (!on) return { ...empty(), stable: 0 }
  const { started, percent, candidate: revision, since } = row
  const rollout =
    revision !== null &&
    (await loadRolloutScript(db, address, {
      started: started!,
      percent: percent!,
      revision,
      stableSince: since ?? 0,
    }))
  const stable = row.hash ? toServed(row.hash, Buffer.from(row.text!)) : empty()
  return { ...(rollout || stable), stable: row.serving ?? 0 }
}

/** Only an asset of a script that this tenant has published. Another's may have the same name. */
async function loadAsset(db: Db, tenant: string, name: string): Promise<Served | Refusal> {
  const { all, enabled } = await switches(db, tenant).executeTakeFirstOrThrow()
  const usedIn = (table: 'builds' | 'rollout_builds') =>
    db.selectFrom(table).select('script').where('tenant', '=', tenant)
  const row = await db
    .selectFrom('assets')
    .innerJoin('blobs', 'blobs.hash', 'assets.blob')
    .select(['type', 'hash', 'text'])
    .where('name', '=', name)
    .where('script', 'in', usedIn('builds').unionAll(usedIn('rollout_builds')))
    .limit(1)
    .executeTakeFirst()
  if (!row) return new Refusal('not_found', `"${tenant}" has never published that image or font.`)
  if (all !== 1 || enabled !== 1) return switchedOff()
  return toServed(row.hash, Buffer.from(fileBytes(row.text, name)), row.type)
}

export const load = (db: Db, address: Address): Promise<Served | Refusal> =>
  'asset' in address ? loadAsset(db, address.tenant, address.asset) : loadScript(db, address)
