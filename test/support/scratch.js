import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Two folders for a run: `scratch` sees the checkout's packages, and `outside` does not. */
export default function setup({ provide, config }) {
  mkdirSync(join(config.root, '.cache'), { recursive: true })
  const folders = {
    scratch: mkdtempSync(join(config.root, '.cache/test-')),
    outside: mkdtempSync(join(realpathSync(tmpdir()), 'overrides-test-')),
  }
  for (const [name, folder] of Object.entries(folders)) provide(name, folder)
  return () => {
    if (process.env.KEEP_SCRATCH) return
    for (const folder of Object.values(folders)) rmSync(folder, { recursive: true, force: true })
  }
}
