import { execFile, fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { eject } from '../../../dist/compiler.js'
import { rspack } from '../../../test/support/bundlers.js'
import { createClient } from '../../dist/client.js'

const scratch = mkdtempSync(join(tmpdir(), 'workbench-bench-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))
const newFolder = () => mkdtempSync(join(scratch, 'f-'))

/** The manifest of a real build, with one exposed module of 12 lines. Each version changes its first line. */
export async function buildRelease(version) {
  const root = newFolder()
  const rows = Array.from({ length: 10 }, (_, at) => `export const row${at} = (item) => item.name + ' ${at}'`)
  mkdirSync(join(root, 'src'))
  writeFileSync(join(root, 'src/index.js'), `import * as card from './card.js'\nglobalThis.card = card`)
  writeFileSync(
    join(root, 'src/card.js'),
    [`export const version = ${version}`, ...rows, `export const owner = 'NOBODY'\n`].join('\n'),
  )
  const options = { namespace: 'shop', expose: ['src/card.js'], sources: true }
  return (await rspack.build(root, { options })).manifest
}

export async function startProcess(message) {
  const child = fork(join(import.meta.dirname, 'server-process.js'))
  const ask = async (question) => {
    child.send(question)
    return (await once(child, 'message'))[0]
  }
  const { url, token } = await ask(message)
  const cpuMicroseconds = async () => {
    const { user, system } = await ask({})
    return user + system
  }
  return { url, token, cpuMicroseconds, stop: () => (child.kill(), once(child, 'exit')) }
}

export async function finish(client, started) {
  const job = await client.waitForJob(await started)
  if (job.status !== 'done') throw new Error(job.error)
  return job
}

/** A workbench whose tenants have each published a fork of their own, so no two compile alike. */
export async function startFleet(kind, manifest, size) {
  const { location, drop } = await kind.create(newFolder())
  const server = await startProcess({ database: location })
  const client = createClient(server)
  await finish(client, client.uploadRelease({ manifest }))

  const { files, file } = eject('src/card', { manifest })
  const ids = Array.from({ length: size }, (_, at) => `tenant-${at}`)
  const waiting = ids.values()
  async function work() {
    for (const id of waiting) {
      await client.createTenant({ id })
      await client.save(id, { base: 0, files: { ...files, [file]: files[file].replace('NOBODY', id) } })
      await client.publish(id, { revision: 1 })
    }
  }
  await Promise.all([work(), work(), work(), work()])
  return { ...server, client, ids, stop: () => server.stop().then(drop) }
}

export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(Math.floor(values.length * share), values.length - 1)]

/** The median, then the range. */
export const spread = (values, digits = 2) =>
  `${quantile(values, 0.5).toFixed(digits)} (${Math.min(...values).toFixed(digits)} to ${Math.max(...values).toFixed(digits)})`

/** Asks for one path with `wrk`. */
export async function load(server, path, seconds = 1) {
  const before = await server.cpuMicroseconds()
  const { stdout } = await promisify(execFile)('wrk', [
    '-t1',
    '-c32',
    `-d${seconds}s`,
    server.url + path,
  ]).catch((error) => {
    throw error.code === 'ENOENT' ? new Error('This benchmark needs wrk on the PATH.') : error
  })
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout)
  const requests = Number(/(\d+) requests in/.exec(stdout)[1])
  const cpu = ((await server.cpuMicroseconds()) - before) / requests
  return { rate: Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]), cpu }
}
