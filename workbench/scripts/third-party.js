import { readFile, readdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'

/** The licence text of every package that esbuild put into a bundle. */
export async function thirdPartyNotices(root, metafiles) {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs))
  const folders = inputs.map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]).filter(Boolean)
  const notices = [...new Set(folders)].map(async (relative) => {
    const folder = resolve(root, relative)
    const { name, version, license } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'))
    const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry))
    return `${name} ${version} (${license})\n\n${file ? await readFile(join(folder, file), 'utf8') : ''}`
  })
  return [...new Set(await Promise.all(notices))].sort().join('\n\n')
}
