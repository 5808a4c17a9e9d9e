import { readFile, readdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'

/** The licence text of every package that esbuild put into a bundle. */
export async function thirdPartyNotices(root, metafiles) {
  const inputs = metafiles
    .flatMap((metafile) => Object.keys(metafile.inputs))
    .filter((input) => !input.startsWith('(disabled):'))
  const folders = inputs.map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]).filter(Boolean)
  const notices = [...new Set(folders)].map(async (relative) => {
    const folder = resolve(root, relative)
    const { name, version, license } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'))
    // Monaco's notices cover the TypeScript compiler inside it.
    const files = (await readdir(folder)).filter((entry) => /^(?:licen[cs]e|thirdpartynotices)/i.test(entry))
    const texts = await Promise.all(files.map((file) => readFile(join(folder, file), 'utf8')))
    return `${name} ${version} (${license})\n\n${texts.join('\n')}`
  })
  return [...new Set(await Promise.all(notices))].sort().join('\n\n')
}
