/** Behind the checks on a folder's text: what the toolchain's process can read and run while it handles untrusted files. */
import Module from 'node:module'
import { basename, dirname, sep } from 'node:path'
import vm from 'node:vm'
import { isInside } from '../../common/is-inside.js'
import type { FileOverlay } from '../process/file-overlay.js'
import { Refusal } from './refusal.js'

const SECRET =
  /^\.(?:env(?:\..*)?|envrc|dev\.vars|npmrc|yarnrc(?:\.yml)?|netrc|git-credentials)$|\.(?:pem|key|p12|pfx)$/
const SECRET_FOLDERS =
  /[\\/]\.(?:git|ssh|aws|gnupg|docker|kube|config)[\\/]|^\/proc\/(?!self\/(?:exe|maps|stat)$|cpuinfo$|meminfo$)/
/** What tools look for in the folders above a project. */
const TOOL_CONFIG =
  /^(?:package\.json|[jt]sconfig.*\.json|.*\.config\.[^.]+|\.[a-z]+rc(?:\.[a-z]+)?|browserslist|pnpm-workspace\.yaml)$/

/** From the start: secrets seem not to exist, and the folder's files cannot be run. */
export function confine(overlay: FileOverlay): void {
  overlay.isHidden = isSecret
  const refuseLaid = (file: unknown): void => {
    if (typeof file === 'string' && overlay.laid(file))
      throw new Refusal(
        `The app's toolchain would run ${basename(file)} as it compiles, which is not allowed here.`,
      )
  }
  const filenameIn = (options: unknown): unknown =>
    (options as { filename?: string } | undefined)?.filename ?? options
  const guard = (owner: object, key: string, at: number): void => {
    const before = (args: unknown[]): unknown[] => (refuseLaid(filenameIn(args[at])), args)
    const proxy = new Proxy(Reflect.get(owner, key), {
      apply: (target, self, args) => Reflect.apply(target, self, before(args)),
      construct: (target, args, newTarget) => Reflect.construct(target, before(args), newTarget),
    })
    Reflect.set(owner, key, proxy)
  }
  guard(Module.prototype, '_compile', 1)
  for (const key of ['Script', 'runInThisContext']) guard(vm, key, 1)
  for (const key of ['runInContext', 'runInNewContext', 'compileFunction']) guard(vm, key, 2)
  Module.syncBuiltinESMExports()
}

const isSecret = (path: string): boolean => SECRET.test(basename(path)) || SECRET_FOLDERS.test(path)

/** Once the config has loaded: of the files outside these folders, only packages and tools' settings can be read. */
export function confineReads(overlay: FileOverlay, folders: string[]): void {
  overlay.isHidden = isSecret
  overlay.isUnreadable = (path) =>
    !path.includes(`${sep}node_modules${sep}`) &&
    !folders.some(
      (folder) =>
        isInside(folder, path) || (isInside(dirname(path), folder) && TOOL_CONFIG.test(basename(path))),
    )
}
