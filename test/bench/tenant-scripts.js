// Compiles and minifies a different card for each tenant, in this process: node tenant-scripts.js <dist> <count>
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { minify } from 'terser'
import { compile, minifyScript, parseManifest } from '../../dist/compiler.js'
import { CARD, card } from './shop-app.js'

const [dist, count] = process.argv.slice(2)
const manifest = parseManifest(readFileSync(join(dist, '../.overrides/overrides.manifest.json')))
mkdirSync(join(dist, 'scripts'), { recursive: true })
for (let tenant = 0; tenant < Number(count); tenant++) {
  const result = await compile({ [CARD]: card(`Tenant ${tenant}`) }, { manifest, sourceMap: false })
  if (!result.ok) throw new Error(result.diagnostics[0].message)
  const { script } = await minifyScript(result, minify)
  // The page is the first tenant's.
  writeFileSync(join(dist, 'scripts', `${tenant || manifest.release}.js`), script)
}
