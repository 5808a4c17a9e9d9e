import { execFileSync } from 'node:child_process'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository, writeFiles } from './project.js'

export const packageJson = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))

/** Runs `npm pack` on a copy, as packing runs `prepare`, which would rebuild dist/ under the other tests. */
export function pack(folder) {
  writeFiles(folder, { 'package.json': JSON.stringify({ ...packageJson, scripts: {} }) })
  for (const name of [...packageJson.files, 'LICENSE'])
    cpSync(join(repository, name), join(folder, name), { recursive: true })
  return join(folder, execFileSync('npm', ['pack', '--silent'], { cwd: folder, encoding: 'utf8' }).trim())
}
