import { InputError, minifyScript, type MappedScript, type Terser } from '../compiler.js'

/** Terser is an optional peer, so that only those who minify install it. */
export async function minifyWithTerser(compiled: MappedScript): Promise<MappedScript> {
  const { minify } = await import('terser').catch((error: Error) => {
    throw new InputError(
      `--minify needs terser, which did not load: ${error.message}\nInstall it with: npm install --save-dev terser`,
    )
  })
  return minifyScript(compiled, minify as Terser).catch((error: Error) => {
    throw new InputError(
      `Terser could not minify the script: ${error.message}\nUpdate terser, or leave out --minify.`,
    )
  })
}
