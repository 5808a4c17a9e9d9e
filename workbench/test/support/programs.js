/** Servers from the system's packages, on loopback, for the length of a test. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, mkdtempSync, rmSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { expect, onTestFinished } from 'vitest'

export const findProgram = (name) =>
  [...process.env.PATH.split(delimiter), '/usr/sbin'].map((folder) => join(folder, name)).find(existsSync)

export async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** These programs refuse to run as root, so another user must be able to reach their files. */
export function openFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'workbench-test-'))
  chmodSync(folder, 0o777)
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

const listens = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(!!socket.destroy())).on('error', () =>
      resolve(false),
    )
  })

export async function startProgram(name, args, port, signal = 'SIGKILL') {
  const child = spawn(findProgram(name), args, { stdio: ['ignore', 'ignore', 'pipe'] })
  let output = ''
  child.stderr.on('data', (text) => (output += text))
  const exited = once(child, 'exit')
  onTestFinished(() => (child.kill(signal), exited))
  await expect.poll(async () => (await listens(port)) || output, { timeout: 60_000 }).toBe(true)
}
