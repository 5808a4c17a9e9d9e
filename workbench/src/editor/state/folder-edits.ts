/** The changes to a folder that are more than typing. Each throws an error that says what is in the way. */
import {
  type Folder,
  type ForkUpgrade,
  type Manifest,
  decodeFile,
  eject,
  isBinaryFile,
  isFolderFile,
  overriddenModule,
  upgrade,
  validateFolder,
} from 'unplugin-overrides/compiler'
import { LIMITS, megabytes } from '../../server/limits.js'
import { toFolderPath } from '../../types/format.js'
import { differences, isRecord } from '../diff/changed-files.js'
import type { Entry } from './entries.js'

const ADDED_RULES = "/* These rules apply after the app's own. */\n"

/** Why a fork of the module, compiled without the app's toolchain, would not be what the app has. */
export const forkWarnings = ({ module }: Entry, manifest: Manifest): string[] =>
  module ? eject(module, { manifest }).diagnostics.map(({ message }) => message) : []

export function addOverride(folder: Folder, entry: Entry, manifest: Manifest, wrap: boolean): Folder {
  if (entry.module) return { ...folder, ...eject(entry.module, { manifest, folder, wrap }).files }
  return { ...folder, [entry.path]: wrap ? ADDED_RULES : (entry.original ?? ADDED_RULES) }
}

/** By extension. */
const FIRST_TEXT = new Map([
  ['css', ADDED_RULES],
  ['json', '{}\n'],
  ['vue', '<script setup>\n</script>\n\n<template>\n  <div />\n</template>\n'],
  ['svelte', '<script>\n</script>\n\n<div></div>\n'],
])

/** With the app's own toolchain, its loaders decide which kinds of file there are. */
export function addFile(folder: Folder, file: string, usesProject = false): Folder {
  if (Object.hasOwn(folder, file)) throw new Error(`${file} is already there.`)
  const extension = /\.(\w+)$/.exec(file)?.[1]
  if (!extension || !isFolderFile(file) || isRecord(file))
    throw new Error('Name a script, JSON, CSS or SVG file, such as src/theme.css.')
  if (isBinaryFile(file)) throw new Error('An image or a font is uploaded, with the button beside this one.')
  if (!usesProject && !/^(?:[cm]?[jt]sx?|json|css|svg)$/.test(extension)) {
    const remedy = `For .${extension} files, the workbench must be started with --project.`
    throw new Error(`Name a script, JSON, CSS or SVG file, such as src/theme.css. ${remedy}`)
  }
  return withFile(folder, file, FIRST_TEXT.get(extension) ?? '')
}

export function withFile(folder: Folder, file: string, content: string): Folder {
  const added = { ...folder, [file]: content }
  const [fault] = validateFolder(added)
  if (fault) throw new Error(fault.message)
  return added
}

const kindOf = (name: string) => /\.\w+$/.exec(name.toLowerCase())?.[0].replace('.jpeg', '.jpg')

/** An image or a font, as a folder holds it at that path. */
export async function readUpload(upload: File, path: string): Promise<string> {
  if (!(isBinaryFile(path) || path.endsWith('.svg')) || !isFolderFile(path))
    throw new Error('Name an image or a font, such as assets/logo.png or assets/brand.woff2.')
  if (kindOf(upload.name) !== kindOf(path))
    throw new Error(`${path} must be a ${kindOf(path)} file, and ${upload.name} is not. Convert it first.`)
  if (upload.size > LIMITS.fileBytes)
    throw new Error(
      `${upload.name} has ${megabytes(upload.size)}, and the limit for a file is ${megabytes(LIMITS.fileBytes)}.`,
    )
  return decodeFile(new Uint8Array(await upload.arrayBuffer()), path)
}

/** An override whose module has gone still has its record, under the logical path that it had. */
export function recordOf(file: string, manifest: Manifest): string {
  const module = overriddenModule(file, manifest) ?? file.replace(/(?:\/index)?\.[cm]?[jt]sx?$/, '')
  return `.forks/${toFolderPath(module)}.json`
}

export function removeFile(folder: Folder, file: string, manifest: Manifest): Folder {
  const gone = [file, recordOf(file, manifest)]
  return Object.fromEntries(Object.entries(folder).filter(([path]) => !gone.includes(path)))
}

/** Merges the release's changes into one override. `accept` says that a wrapper fits as it is. */
export function upgradeFork(
  folder: Folder,
  file: string,
  manifest: Manifest,
  accept?: string[],
): { folder: Folder; fork: ForkUpgrade } {
  const own = [file, recordOf(file, manifest)]
  const alone = Object.fromEntries(Object.entries(folder).filter(([path]) => own.includes(path)))
  const { folder: merged, forks } = upgrade(alone, { manifest, accept })
  const [fork] = forks
  if (!fork)
    throw new Error('Nothing records which source this override came from. Compare it with the original.')
  if (fork.outcome === 'current' && !differences(alone, merged).length)
    throw new Error('There is nothing to merge. Edit the override to fit the release.')
  return { folder: { ...removeFile(folder, file, manifest), ...merged }, fork }
}
