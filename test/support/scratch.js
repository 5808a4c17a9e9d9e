import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'

export default function setup({ provide, config }) {
  mkdirSync(join(config.root, '.cache'), { recursive: true })
  const scratch = mkdtempSync(join(config.root, '.cache/test-'))
  provide('scratch', scratch)
  return () => process.env.KEEP_SCRATCH || rmSync(scratch, { recursive: true, force: true })
}
