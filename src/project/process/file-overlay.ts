/**
 * Changes what `node:fs` shows to the app's config, loaders and plugins. A folder's files seem to lie in the
 * checkout, and whatever is written lands in a scratch folder, from where it can be read back.
 * It must be installed before any of them loads, as many keep their own references to `fs`'s functions.
 */
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { basename, dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isInside } from '../../common/is-inside.js'

type Call = (...args: unknown[]) => unknown
type Access = 'look' | 'read' | 'write'

/** What each function does with its leading arguments. */
const FUNCTIONS: Record<string, Access[]> = {
  access: ['look'],
  exists: ['look'],
  lstat: ['look'],
  opendir: ['look'],
  readdir: ['look'],
  readlink: ['look'],
  realpath: ['look'],
  stat: ['look'],
  createReadStream: ['read'],
  open: ['read'],
  readFile: ['read'],
  appendFile: ['write'],
  chmod: ['write'],
  createWriteStream: ['write'],
  mkdir: ['write'],
  mkdtemp: ['write'],
  rm: ['write'],
  rmdir: ['write'],
  truncate: ['write'],
  unlink: ['write'],
  utimes: ['write'],
  writeFile: ['write'],
  copyFile: ['read', 'write'],
  cp: ['read', 'write'],
  link: ['read', 'write'],
  rename: ['write', 'write'],
  symlink: ['look', 'write'],
}

const opensToWrite = (flags: unknown): boolean =>
  typeof flags === 'number'
    ? (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) !== 0
    : typeof flags === 'string' && /[wa+]/.test(flags)

function toPath(value: unknown): string | undefined {
  if (value instanceof URL) return fileURLToPath(value)
  return typeof value === 'string' || Buffer.isBuffer(value) ? resolve(String(value)) : undefined
}

export class FileOverlay {
  /** Files for which this is true seem not to exist. */
  isHidden: (path: string) => boolean = () => false
  /** Reading a file for which this is true fails in the same way. */
  isUnreadable: (path: string) => boolean = () => false
  readonly #scratch: string
  /** By their place in the checkout. */
  #laid: ReadonlyMap<string, Buffer> = new Map()
  /** What the mirror holds: the laid files, and the checkout's own version of those that were laid earlier. */
  readonly #mirrored = new Map<string, Buffer>()
  /** The names that laid files add to each directory. */
  readonly #added = new Map<string, Set<string>>()
  readonly #written = new Set<string>()
  #clock = 0
  #isBypassed = false

  constructor(scratch: string) {
    this.#scratch = scratch
  }

  install(): void {
    for (const [name, accesses] of Object.entries(FUNCTIONS)) {
      this.#patch(fs, name, name, accesses)
      this.#patch(fs, `${name}Sync`, name, accesses)
      this.#patch(fs.promises, name, name, accesses)
    }
    for (const realpath of [fs.realpath, fs.realpathSync])
      this.#patch(realpath, 'native', 'realpath', ['look'])
    syncBuiltinESMExports()
  }

  laid(path: string): Buffer | undefined {
    return this.#laid.get(path)
  }

  /** Runs `work` on the disk as it really is. */
  bypass<T>(work: () => T): T {
    const before = this.#isBypassed
    this.#isBypassed = true
    try {
      return work()
    } finally {
      this.#isBypassed = before
    }
  }

  /** Lays these files over the checkout, in place of the earlier ones. */
  lay(files: ReadonlyMap<string, Buffer>): void {
    this.#laid = files
    this.#added.clear()
    this.bypass(() => {
      for (const path of new Set([...this.#mirrored.keys(), ...files.keys()])) {
        const isOnDisk = fs.statSync(path, { throwIfNoEntry: false })?.isFile()
        this.#mirror(path, files.get(path) ?? (isOnDisk ? fs.readFileSync(path) : undefined))
      }
      for (let path of files.keys()) {
        for (; !fs.existsSync(path); path = dirname(path))
          this.#added.set(
            dirname(path),
            (this.#added.get(dirname(path)) ?? new Set<string>()).add(basename(path)),
          )
      }
    })
  }

  /** Plugins cache by a file's time, so it moves forward with each change, the one back to the checkout's text too. */
  #mirror(path: string, bytes: Buffer | undefined): void {
    const copy = this.#inScratch('laid', path)
    if (!bytes) {
      this.#mirrored.delete(path)
      return fs.rmSync(copy, { force: true })
    }
    if (this.#mirrored.get(path)?.equals(bytes)) return
    this.#mirrored.set(path, bytes)
    fs.mkdirSync(dirname(copy), { recursive: true })
    fs.rmSync(copy, { force: true, recursive: true })
    fs.writeFileSync(copy, bytes)
    this.#clock = Math.max(this.#clock + 1, Date.now())
    fs.utimesSync(copy, new Date(this.#clock), new Date(this.#clock))
  }

  #inScratch(area: string, path: string): string {
    return join(this.#scratch, area, path.replace(/^(\w):/, '$1'))
  }

  #isAddedDirectory(path: string): boolean {
    return this.#added.has(path) && !!this.#added.get(dirname(path))?.has(basename(path))
  }

  /** The copy that a write goes to, which starts out as what is in the checkout. */
  #writable(path: string): string {
    const copy = this.#inScratch('written', path)
    if (this.#written.has(path)) return copy
    this.#written.add(path)
    this.bypass(() => {
      const stats = fs.statSync(path, { throwIfNoEntry: false })
      fs.mkdirSync(stats?.isDirectory() ? copy : dirname(copy), { recursive: true })
      if (stats?.isFile()) fs.writeFileSync(copy, fs.readFileSync(path))
    })
    // The directory's other files are still the checkout's.
    if (this.bypass(() => fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()))
      this.#written.delete(path)
    return copy
  }

  #redirect(given: unknown, access: Access): unknown {
    const path = toPath(given)
    if (!path || isInside(this.#scratch, path) || path.startsWith('/dev/')) return given
    if (access === 'write') return this.#writable(path)
    // Node reads ES modules by URL, and must not run a folder's file in place of the checkout's.
    const isLaid = !(given instanceof URL) && (this.#mirrored.has(path) || this.#isAddedDirectory(path))
    if (isLaid) return this.#inScratch('laid', path)
    if (this.#written.has(path)) return this.#inScratch('written', path)
    return this.isHidden(path) || (access === 'read' && this.isUnreadable(path))
      ? this.#inScratch('hidden', path)
      : given
  }

  /** What a call that was redirected, or that lists a directory, must answer. */
  #corrected(name: string, [given, options]: unknown[], [redirected]: unknown[], result: unknown): unknown {
    const path = toPath(given)
    if (name === 'realpath' && redirected !== given) return path
    const added = name === 'readdir' && path && redirected === given ? this.#added.get(path) : undefined
    if (!added) return result
    const entries = this.bypass(() => fs.readdirSync(this.#inScratch('laid', path!), { withFileTypes: true }))
    const extra = entries.filter((entry) => added.has(entry.name))
    const withTypes = (options as { withFileTypes?: boolean } | undefined)?.withFileTypes
    return [...(result as unknown[]), ...(withTypes ? extra : extra.map((entry) => entry.name))]
  }

  #patch(owner: object, key: string, name: string, accesses: Access[]): void {
    const real = Reflect.get(owner, key) as Call | undefined
    if (!real) return
    const apply = (_: Call, self: unknown, given: unknown[]): unknown => {
      if (this.#isBypassed) return real.apply(self, given)
      const args = given.map((value, at) => {
        const access = name === 'open' && at === 0 && opensToWrite(given[1]) ? 'write' : accesses[at]
        return access ? this.#redirect(value, access) : value
      })
      if (name !== 'readdir' && name !== 'realpath') return real.apply(self, args)

      const correct = (result: unknown): unknown => this.#corrected(name, given, args, result)
      const callback = given.at(-1)
      if (typeof callback === 'function') {
        const done = (error: unknown, result: unknown): unknown =>
          callback(error, error ? result : correct(result))
        return real.apply(self, [...args.slice(0, -1), done])
      }
      const result = real.apply(self, args)
      return result instanceof Promise ? result.then(correct) : correct(result)
    }
    Reflect.set(owner, key, new Proxy(real, { apply }))
  }
}
