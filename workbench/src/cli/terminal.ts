import { createInterface } from 'node:readline/promises'
import type { Problem } from '../api-types.js'

/** An error whose message says it all. */
export class Failure extends Error {}

/** Tenants write much of what is printed, and an escape sequence in it must not drive the terminal. */
const harmless = (text: string) => text.replace(/\r\n/g, '\n').replace(/[^\P{Cc}\n\t]/gu, '\uFFFD')

export const print = (text: string): void => void process.stdout.write(`${harmless(text)}\n`)
export const warn = (text: string): void => void process.stderr.write(`${harmless(text)}\n`)
export const printJson = (value: unknown): void =>
  void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`)

export function ask(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr })
  return terminal.question(question).finally(() => terminal.close())
}

/** Says what an action would also do. A person at a terminal is asked, and a script goes on. */
export async function confirm(warnings: string[], { yes }: { yes?: boolean }): Promise<void> {
  for (const warning of warnings) warn(`Warning: ${warning}`)
  if (!warnings.length || yes || !process.stdin.isTTY || !process.stderr.isTTY) return
  if (!/^y(?:es)?$/i.test((await ask('Go on? [y/N] ')).trim())) throw new Failure('Nothing was changed.')
}

export const indent = (text: string) => text.replace(/^/gm, '  ')
export const count = (number: number, noun: string) => `${number} ${noun}${number === 1 ? '' : 's'}`

export function describeProblem({ file, line, column, message }: Problem): string {
  if (!file || message.startsWith(`${file}:`)) return message
  return `${[file, line, column].filter(Boolean).join(':')}: ${message}`
}

type Cell = string | number | null

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = []
  for await (const item of items) all.push(item)
  return all
}

/** As a table with those columns, or as JSON. */
export function printList<Item>(
  items: Item[],
  { json }: { json?: boolean },
  columns: Record<string, (item: Item) => Cell>,
): void {
  if (json) return printJson(items)
  if (!items.length) return print('None.')
  const cells = (item: Item) =>
    Object.values(columns).map((cell) => String(cell(item) ?? '-').replace(/\s+/g, ' '))
  const rows = [Object.keys(columns), ...items.map(cells)]
  const widths = rows[0]!.map((_, at) => rows.reduce((width, row) => Math.max(width, row[at]!.length), 0))
  const line = (row: string[]) => row.map((cell, at) => cell.padEnd(widths[at]!)).join('  ')
  print(rows.map((row) => line(row).trimEnd()).join('\n'))
}

/** One line that updates on a terminal, and a line every two seconds in a log. */
export function showProgress(label: string) {
  const { stderr } = process
  let last = Date.now()
  return {
    update(done: number, total?: number): void {
      const text = `${label}: ${total ? `${done} of ${total}` : done} tenants`
      if (stderr.isTTY) stderr.write(`\r${text}\x1b[K`)
      else if (Date.now() - last >= 2000) {
        last = Date.now()
        warn(text)
      }
    },
    end: (): void => void (stderr.isTTY && stderr.write('\r\x1b[K')),
  }
}
