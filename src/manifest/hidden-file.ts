/** Under `defaults: 2` the manifest holds the app's source, so it is written outside what is deployed. */
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { OverridesError } from '../common/errors.js'

export const hiddenFolder = (context: string): string => join(context, '.overrides')

export function readHiddenManifest(context: string, name: string): string | undefined {
  const file = join(hiddenFolder(context), name)
  return existsSync(file) ? readFileSync(file, 'utf8') : undefined
}

export function writeHiddenManifest(context: string, name: string, text: string): void {
  const folder = hiddenFolder(context)
  try {
    // Tailwind looks for class names in every file that Git does not ignore, and would keep the last release's.
    if (mkdirSync(folder, { recursive: true })) writeFileSync(join(folder, '.gitignore'), '*\n')
    // A watcher must neither see half a file, nor start again for one that is the same.
    if (readHiddenManifest(context, name) === text) return
    const draft = join(folder, `${name}.${process.pid}.tmp`)
    writeFileSync(draft, text)
    renameSync(draft, join(folder, name))
  } catch (error) {
    throw new OverridesError(
      `The manifest cannot be written to ${folder}: ${(error as Error).message}. Make that folder writable, or set \`manifest\` to a name in the output folder.`,
    )
  }
}
