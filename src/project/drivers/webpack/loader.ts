/** A loader that hands its work to the driver, which loads this same file and sets `handler`. */
import type { LoaderContext } from 'webpack'

export interface DelegatingLoader {
  (source: string): string
  handler?: (loader: LoaderContext<unknown>, remaining: string) => Promise<string> | string
  pitch(this: LoaderContext<unknown>, remaining: string): Promise<string | undefined>
}

const loader: DelegatingLoader = (source) => source
loader.pitch = async function (remaining) {
  return this.query === '?source' ? undefined : loader.handler!(this, remaining)
}

export default loader
