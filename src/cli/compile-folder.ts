import { compile, type CompileOptions, type CompileResult } from '../compiler.js'
import type { FolderOnDisk } from './read-folder.js'
import { count, printDiagnostics, printError } from './terminal.js'

/** Compiles a folder that was read from `directory`, and prints its errors and warnings. */
export async function compileFolder(
  directory: string,
  folder: FolderOnDisk,
  options: CompileOptions,
): Promise<CompileResult> {
  const { files, diagnostics } = folder
  const result: CompileResult = diagnostics.length
    ? { ok: false, diagnostics }
    : await compile(files, options)
  printDiagnostics(result.diagnostics, directory)
  if (!result.ok)
    printError(`${count(result.diagnostics.filter(({ severity }) => severity === 'error').length, 'error')}.`)
  return result
}

export const contentsOf = ({ modules, styles }: { modules: string[]; styles: string[] }): string =>
  `${count(modules.length, 'override')}, ${count(styles.length, 'stylesheet')}`
