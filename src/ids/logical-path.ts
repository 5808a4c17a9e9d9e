export const SCRIPT_EXTENSION = /\.[cm]?[jt]sx?$/

/** The logical path of a file, given its `/`-separated path from the context or as `package/subpath`. */
export function toLogicalPath(file: string): string {
  return file
    .normalize('NFC')
    .replace(/^(?:\.\/)+/, '')
    .replace(SCRIPT_EXTENSION, '')
    .replace(/(?<=.)\/index$/, '')
}
