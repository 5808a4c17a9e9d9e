/** A loader that hands its work to the driver, which loads this same file and sets `handler`. */
import type { LoaderContext } from 'webpack'

export interface DelegatingLoader {
  (): void
  handler?: (loader: LoaderContext<unknown>, remaining: string) => Promise<string> | string
  pitch(this: LoaderContext<unknown>, remaining: string): Promise<string>
}

const loader: DelegatingLoader = () => {}
loader.pitch = async function (remaining) {
  return loader.handler!(this, remaining)
}

export default loader
