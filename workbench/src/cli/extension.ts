import { mkdir, readFile, readdir, rm, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { Command } from 'commander'
import { zipSync } from 'fflate'
import { Failure, print } from './terminal.js'

/** A folder with these is from an earlier run, and may be written over. */
const MARKS = ['extension.html', 'ts.worker.js']
const SERVED_ONLY = /^(?:index\.html|(?:served|shared)\.\w+)$/

async function readExtension(): Promise<Record<string, Buffer>> {
  // This file is bundled into dist/.
  const built = new URL('editor/', import.meta.url)
  const names = (await readdir(built)).filter((name) => !SERVED_ONLY.test(name))
  const files = [...names, '../THIRD-PARTY.txt'].map(async (name) => [
    name.replace('../', ''),
    await readFile(new URL(name, built)),
  ])
  return Object.fromEntries(await Promise.all(files))
}

async function writeExtension(target: string): Promise<void> {
  const folder = resolve(target)
  const files = await readExtension()
  await mkdir(folder, { recursive: true })
  const present = await readdir(folder)
  if (present.length && !MARKS.every((name) => present.includes(name)))
    throw new Failure(`${folder} holds other files. Name a new or an empty folder.`)

  // Chunks are named by their content, so those of an earlier version would pile up.
  const outdated = present.filter((name) => /-[A-Z\d]{8}\.\w+$/.test(name) && !Object.hasOwn(files, name))
  await Promise.all(outdated.map((name) => rm(join(folder, name))))
  await Promise.all(Object.entries(files).map(([name, bytes]) => writeFile(join(folder, name), bytes)))
  await writeFile(`${folder}.zip`, zipSync(files, { level: 3 }))
  print(`Wrote ${folder} and ${folder}.zip.`)
  print('In chrome://extensions, switch on "Developer mode", choose "Load unpacked" and pick the folder.')
}

export function addExtensionCommand(program: Command): void {
  program
    .command('extension')
    .argument('[folder]', 'where to put it', 'overrides-extension')
    .description('write the Chrome extension, as a folder to load unpacked and as a zip')
    .action(writeExtension)
}
