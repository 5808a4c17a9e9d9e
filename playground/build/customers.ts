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

/** The customers in customers.json, each with its override folder. */
export async function readCustomers(): Promise<Customer[]> {
  const entries: Omit<Customer, 'files'>[] = JSON.parse(
    await readFile(inPlayground('customers.json'), 'utf8'),
  )
  return Promise.all(
    entries.map(async (entry) => ({
      ...entry,
      files: await readFolder(inPlayground('customers', entry.id)),
    })),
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
