import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import type { BuildReport, Size } from '../report.js'
import { listFiles } from './list-files.js'
import type { StorefrontBuild } from './storefront.js'

export const sizeOf = (content: string | Buffer): Size => ({
  bytes: Buffer.byteLength(content),
  gzip: gzipSync(content, { level: 9 }).length,
})

/** Each file is compressed alone, as a server would send it. */
async function sizeOfFiles(folder: string, counts: (file: string) => boolean): Promise<Size> {
  const total = { bytes: 0, gzip: 0 }
  for (const file of (await listFiles(folder)).filter(counts)) {
    const { bytes, gzip } = sizeOf(await readFile(join(folder, file)))
    total.bytes += bytes
    total.gzip += gzip
  }
  return total
}

const isScript = (file: string): boolean => file.endsWith('.js')

/** `baseline` is the folder of the same app, built without the plugin. */
export async function measure(build: StorefrontBuild, baseline: string): Promise<BuildReport['sizes']> {
  const { folder, scripts, bootstrap } = build
  return {
    initial: await sizeOfFiles(folder, (file) => scripts.includes(file)),
    lazy: await sizeOfFiles(folder, (file) => isScript(file) && !scripts.includes(file)),
    styles: await sizeOfFiles(folder, (file) => file.endsWith('.css')),
    scripts: await sizeOfFiles(folder, isScript),
    scriptsWithoutPlugin: await sizeOfFiles(baseline, isScript),
    bootstrap: sizeOf(bootstrap),
  }
}
