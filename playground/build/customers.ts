import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import {
  compile,
  decodeText,
  formatDiagnostic,
  isFolderFile,
  type Manifest,
} from 'unplugin-overrides/compiler'
import type { Customer } from '../report.js'
import { listFiles } from './list-files.js'
import { inPlayground } from './paths.js'

async function readFolder(folder: string): Promise<Customer['files']> {
  const files: Record<string, string> = {}
  for (const file of (await listFiles(folder)).filter(isFolderFile))
    files[file] = decodeText(await readFile(join(folder, file)), file)
  return files
}

const FIELDS = ['id', 'name', 'technique', 'color', 'summary', 'mainFile'] as const

/** The customers in `root`'s customers.json, each with its override folder. */
export async function readCustomers(root = inPlayground()): Promise<Customer[]> {
  const list = join(root, 'customers.json')
  const text = decodeText(await readFile(list), list)
  let entries: Omit<Customer, 'files'>[]
  try {
    entries = [...JSON.parse(text)]
  } catch (cause) {
    throw new Error(`${list} must be a JSON array: ${(cause as Error).message}`, { cause })
  }
  return Promise.all(
    entries.map(async (entry, index) => {
      const missing = FIELDS.filter((field) => typeof entry?.[field] !== 'string')
      if (missing.length > 0)
        throw new Error(`${list}: give entry ${index + 1} a string for ${missing.join(', ')}.`)
      const folder = join(root, 'customers', entry.id)
      if (!existsSync(folder))
        throw new Error(`${list}: "${entry.id}" has no folder. Create ${folder}, or remove the entry.`)
      return { ...entry, files: await readFolder(folder) }
    }),
  )
}

export async function compileCustomer({ id, files }: Customer, manifest: Manifest): Promise<string> {
  const result = await compile(files, { manifest, sourceMap: false })
  if (result.ok) return result.script
  const messages = result.diagnostics.map((diagnostic) =>
    formatDiagnostic({ ...diagnostic, file: `playground/customers/${id}/${diagnostic.file}` }),
  )
  throw new Error(messages.join('\n'))
}
