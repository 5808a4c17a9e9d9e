/** A server bundle with one exposed module, and tenants that override it. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { compile } from '../../dist/compiler.js'
import { rspack } from './bundlers.js'

/** @param index The entry, which exports `render` and imports `name` from name.js. */
export async function buildSmallServer(root, index) {
  mkdirSync(join(root, 'src'))
  writeFileSync(join(root, 'src/index.js'), index)
  writeFileSync(join(root, 'src/name.js'), "export const name = () => 'stock'")
  const build = await rspack.build(root, {
    options: { namespace: 'shop', expose: 'src/name.js' },
    config: { target: 'node', output: { filename: 'server.cjs', library: { type: 'commonjs2' } } },
  })
  async function tenantOf(name) {
    const { script } = await compile(
      { 'src/name.js': `export const name = () => '${name}'` },
      { manifest: build.manifest },
    )
    return { name, script, url: `/${name}.js` }
  }
  return { entry: join(build.folder, 'server.cjs'), tenantOf }
}
