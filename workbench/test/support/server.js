import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { scratchFolder } from '../../../test/support/project.js'
import { createClient, everyItem, seed, startWorkbench } from '../../dist/index.js'
import { one, render } from './shop.js'

export const bin = join(import.meta.dirname, '../../dist/bin.js')

/** An empty database, for the length of the test. */
export async function createDatabase(kind) {
  const { location, drop } = await kind.create(scratchFolder())
  onTestFinished(drop)
  return location
}

export async function all(load) {
  const items = []
  for await (const item of everyItem(load)) items.push(item)
  return items
}

/** A client, with the steps that tests repeat. */
export function drive(url, token) {
  const client = createClient({ url, token })
  const finish = async (started) => {
    const job = await client.waitForJob(await started)
    return { ...job, items: await all((page) => client.jobItems(job.id, page)) }
  }
  const script = async (tenant, build = one) => {
    const response = await fetch(client.scriptUrl(tenant, build.manifest.release))
    if (!response.ok) throw new Error(await response.text())
    return response.text()
  }
  const save = async (tenant, files) =>
    client.save(tenant, { base: (await client.tenant(tenant)).draft, files })
  return {
    url,
    token,
    client,
    script,
    save,
    finish,
    run: (request) => finish(client.createJob(request)),
    upload: ({ manifest }, rest) => finish(client.uploadRelease({ manifest, ...rest })),
    page: async (tenant, build = one) => render(build, await script(tenant, build)),
    /** Saves and publishes, and gives the time of it. */
    async ship(tenant, files, build) {
      const { draft } = await save(tenant, files)
      await client.publish(tenant, { revision: draft, release: build?.manifest.release })
      return (await client.publications(tenant)).items[0].time
    },
    seed: (tenants) =>
      seed(client, {
        manifest: one.manifest,
        tenants: Object.fromEntries(Object.entries(tenants).map(([id, files]) => [id, { files }])),
      }),
  }
}

/** A server in this process. With `tenants`, it has the first release, and those folders published. */
export async function openWorkbench(kind, tenants, options = {}) {
  const database = options.database ?? (await createDatabase(kind))
  const workbench = await startWorkbench({ port: 0, rateLimit: 1e9, ...options, database })
  onTestFinished(workbench.close)
  const { secret } = await workbench.createToken({ name: 'Ada', tenant: null })
  const driver = { ...drive(workbench.url, secret), workbench, database }
  if (tenants) await driver.seed(tenants)
  return driver
}

const environment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('WORKBENCH_')),
)

/** `serve` in a process of its own, on a free port. */
export async function spawnWorkbench(args, { cwd, command = bin } = {}) {
  const child = spawn(process.execPath, [command, 'serve', '--port', '0', ...args], { cwd, env: environment })
  const exited = once(child, 'close')
  const stop = (signal) => {
    child.kill(signal)
    return exited
  }
  onTestFinished(() => stop('SIGKILL'))
  const output = { stdout: '', stderr: '' }
  child.stderr.on('data', (text) => (output.stderr += text))
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => {
      const match = /Listening on (\S+) /.exec((output.stdout += text))
      if (match) resolve(match[1])
    })
    exited.then(() => reject(new Error(output.stderr)))
  })
  return { url, output, stop, pid: child.pid, token: /WORKBENCH_TOKEN=(\S+)/.exec(output.stdout)?.[1] }
}

/** Runs the command line against that server, if one is given. */
export const cli = ({ url, token, cwd, command = bin }, ...args) =>
  new Promise((resolve) => {
    const env = {
      ...environment,
      ...(url && { WORKBENCH_URL: url }),
      ...(token && { WORKBENCH_TOKEN: token }),
    }
    execFile(process.execPath, [command, ...args], { env, cwd }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    )
  })

/** What a call was refused with. */
export const refusal = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`It was not refused: ${JSON.stringify(value)}`)),
    (error) => error,
  )
