/** What `openProject` and the process that runs the app's toolchain say to each other. */
import type { Manifest } from '../../manifest/format.js'
import type { Folder, Prepared } from '../../compiler/types.js'

/** The process's one argument, as JSON. Paths are absolute. */
export interface Settings {
  dir: string
  config: string
  scratch: string
  untrusted: boolean
}

export interface Job {
  folder: Folder
  /** Left out while it is that of the job before. */
  manifest?: Manifest
}

/** The first answer comes unasked, once the config has loaded. */
export type Answer = { prepared?: Prepared; failure?: undefined } | { failure: string }
