import { createWriteStream } from 'node:fs'
import { open, rename, rm } from 'node:fs/promises'
import { resolve } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { Command } from 'commander'
import { databaseOption, withDatabase } from './options.js'
import { Failure, count, print } from './terminal.js'

interface Options {
  database: string
}

async function exportTo(file: string, { database }: Options): Promise<void> {
  if (resolve(file) === resolve(database))
    throw new Failure(`${file} is the database itself. Name another file.`)
  const { exportAll } = await import('../server/database/transfer.js')
  // An export that fails must not take the place of last night's.
  const partial = `${file}.${process.pid}.partial`
  try {
    const rows = await withDatabase(database, 'existing', (opened) =>
      exportAll(opened, (lines) => pipeline(lines, createWriteStream(partial, { mode: 0o600, flush: true }))),
    )
    await rename(partial, file)
    print(`Exported ${count(rows, 'row')} to ${file}.`)
  } finally {
    await rm(partial, { force: true })
  }
}

async function importFrom(file: string, { database }: Options): Promise<void> {
  const { importAll } = await import('../server/database/transfer.js')
  const handle = await open(file)
  // Reading starts only when the first line is asked for, or earlier lines would be lost.
  async function* lines() {
    yield* handle.readLines()
  }
  try {
    const rows = await withDatabase(database, 'create', (opened) => importAll(opened, lines()))
    print(`Imported ${count(rows, 'row')} from ${file}.`)
  } finally {
    await handle.close()
  }
}

export function addTransferCommands(program: Command): void {
  program
    .command('export <file>')
    .description('write the whole database, history and tokens too, to one file')
    .addOption(databaseOption())
    .action(exportTo)
  program
    .command('import <file>')
    .description('load an export into a new database, of either kind')
    .addOption(databaseOption())
    .action(importFrom)
}
