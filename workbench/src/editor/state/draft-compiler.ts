/** Where a folder is compiled for the preview: in this browser, or by a workbench that has the app's toolchain. */
import {
  type CheckResult,
  type Folder,
  type Manifest,
  type SourceMap,
  check,
  compile,
} from 'unplugin-overrides/compiler'
import { type Client, type TrialResult, WorkbenchError } from '../../client.js'
import { changesBetween } from '../diff/changed-files.js'
import type { WorkingCopy } from './working-copy.js'

export interface Compiled {
  script: string
  /** In the order that they apply. */
  styles: string[]
  sourceMap(): Promise<SourceMap | undefined>
}

export interface DraftCompiler {
  /** Nothing where it does not compile. */
  compile(folder: Folder, manifest: Manifest): Promise<Compiled | undefined>
  check(folder: Folder, manifest: Manifest): Promise<Pick<CheckResult, 'diagnostics' | 'files'>>
}

export const compileInBrowser: DraftCompiler = {
  async compile(folder, manifest) {
    const options = { manifest, guardLoops: true }
    // A map would be most of an edit's cost, and only an error needs one.
    const result = await compile(folder, { ...options, sourceMap: false })
    if (!result.ok) return undefined
    const sourceMap = () => compile(folder, options).then((again) => (again.ok ? again.map : undefined))
    return { script: result.script, styles: result.styles, sourceMap }
  },
  check: (folder, manifest) => check(folder, { manifest }),
}

export function compileOnServer(client: Client, copy: WorkingCopy): DraftCompiler {
  const answers = new WeakMap<Folder, { release: string; result: TrialResult }>()

  async function ask(folder: Folder, release: string): Promise<TrialResult> {
    const { published } = copy.server.peek()
    const base = published?.files === folder ? published : copy.base.peek()
    const trial = Object.keys(folder).length
      ? { release, base: base.revision, changes: changesBetween(base.files, folder) }
      : { release, base: 0 }
    try {
      return await client.compile(copy.id, trial)
    } catch (error) {
      if (!(error instanceof WorkbenchError && error.code === 'conflict')) throw error
      // Another window with the same token took its place in the queue.
      await new Promise((resolve) => setTimeout(resolve, 500))
      return ask(folder, release)
    }
  }

  /** One answer holds both the script and the check. */
  async function resultFor(folder: Folder, { release }: Manifest): Promise<TrialResult> {
    if (answers.get(folder)?.release !== release)
      answers.set(folder, { release, result: await ask(folder, release) })
    return answers.get(folder)!.result
  }

  return {
    async compile(folder, manifest) {
      const { script, styles, map } = await resultFor(folder, manifest)
      return script === null ? undefined : { script, styles, sourceMap: async () => map ?? undefined }
    },
    check: resultFor,
  }
}
