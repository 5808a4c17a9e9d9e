import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

export function writeApp(root, files) {
  for (const [name, text] of Object.entries({ 'package.json': '{ "name": "bench" }', ...files })) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
  // A watcher would take a file as new as this for an edit.
  const past = new Date(Date.now() - 60_000)
  for (const file of ['.', ...readdirSync(root, { recursive: true })])
    utimesSync(join(root, file), past, past)
  return root
}
