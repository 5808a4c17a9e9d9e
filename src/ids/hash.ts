import type * as Crypto from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { onFirstUse } from '../common/on-first-use.js'

export type HashDigest = 'base64url' | 'base64' | 'hex'

interface XxhashExports {
  mem: WebAssembly.Memory
  xxh64(pointer: number, length: number, seed: bigint): bigint
}

const crypto = onFirstUse<typeof Crypto>('node:crypto')

const PAGE = 65536
const encoder = new TextEncoder()
let wasm: XxhashExports | undefined

// xxhash-wasm's own loader is asynchronous, and neither `moduleId` nor the bundlers' ID hooks can wait.
// So this reads the package's private binary. Its version is held to a minor, and a test compares the two loaders.
function loadXxhash(): XxhashExports {
  const entry = createRequire(DIST_URL).resolve('xxhash-wasm')
  const bytes = readFileSync(join(dirname(entry), '../workerd/xxhash.wasm'))
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as XxhashExports
}

function xxhash64(text: string): Buffer {
  const { mem, xxh64 } = (wasm ??= loadXxhash())
  const lacking = text.length * 3 - mem.buffer.byteLength
  if (lacking > 0) mem.grow(Math.ceil(lacking / PAGE))
  const { written } = encoder.encodeInto(text, new Uint8Array(mem.buffer))
  const bytes = Buffer.allocUnsafe(8)
  bytes.writeBigInt64BE(xxh64(0, written, 0n))
  return bytes
}

export function digest(text: string, hashFunction = 'xxhash64', encoding: HashDigest = 'hex'): string {
  return hashFunction === 'xxhash64'
    ? xxhash64(text).toString(encoding)
    : crypto().createHash(hashFunction).update(text).digest(encoding)
}
