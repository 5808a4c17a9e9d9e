import type { Project } from 'unplugin-overrides/project'
import type { WorkbenchOptions } from '../options.js'
import { Refusal } from '../refusal.js'

/** The app's own toolchain, if the operator has named a checkout. One process serves every tenant, request and job. */
export async function openToolchain(settings: WorkbenchOptions): Promise<Project | undefined> {
  const { project: dir, config, projectTimeout: timeout, projectMemory: memory } = settings
  if (dir === undefined && config === undefined) return undefined
  const { openProject } = await import('unplugin-overrides/project')
  return openProject({ dir, config, timeout, memory, untrusted: true }).catch((error: Error) => {
    // That entry point has a copy of the class, so `instanceof` would not know it.
    throw error.name === 'InputError' ? new Refusal('invalid', error.message) : error
  })
}
