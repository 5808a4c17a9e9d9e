import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../support/project.js'

export const BIN = join(repository, 'dist/bin.js')

export function runCli(cwd, args, bin = BIN, env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...args], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  })
  return { status, stdout, stderr }
}

/** Every file under a folder, with its bytes. */
export const contents = (root) =>
  Object.fromEntries(
    readdirSync(root, { recursive: true })
      .filter((file) => statSync(join(root, file)).isFile())
      .map((file) => [file, readFileSync(join(root, file), 'latin1')]),
  )
