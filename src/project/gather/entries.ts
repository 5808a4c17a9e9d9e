/** The modules that are on their way into one script. */
import { remember } from '../../common/remember.js'
import { START } from '../../compiler/diagnostics.js'
import type { PreparedFile } from '../../compiler/types.js'
import type { ResolvedModule } from '../drivers/driver.js'
import { Copy, type CopyContext, type Demand, type Link } from './copy.js'

/** The place in the folder that a module is there for. */
export type Origin = NonNullable<PreparedFile['origin']>

export interface Entry {
  /** Its key among the prepared files. */
  name: string
  module: ResolvedModule
  origin: Origin
  /** The folder's files and their parts have none. */
  copy?: Copy
  /** The modules that lead to a copy from the folder, itself last. */
  chain: ResolvedModule[]
}

/** What the names of files from outside the folder start with. */
export const FROM_APP = '(app)/'

export class Entries {
  readonly byId = new Map<string, Entry>()
  /** Those that must be read, or read again as more of them is wanted. */
  readonly #waiting = new Set<Entry>()
  readonly #context: CopyContext

  constructor(context: CopyContext) {
    this.#context = context
  }

  takeWaiting(): Entry[] {
    const entries = [...this.#waiting]
    this.#waiting.clear()
    return entries
  }

  /** For a file of the folder, or a part or a variant of one. */
  ofFolder(module: ResolvedModule): Entry {
    const { checkout, laid } = this.#context
    return remember(this.byId, module.id, () => {
      const file = laid.get(module.file!)!
      const name = file + checkout.variantOf(module)
      return this.#wait({ name, module, origin: { file, ...START }, chain: [] })
    })
  }

  ofCopy(
    module: ResolvedModule,
    demand: Demand,
    link: Link | undefined,
    importer: Entry,
    origin: Origin,
  ): Entry {
    const entry = remember(this.byId, module.id, () =>
      this.#wait({
        name: FROM_APP + this.#context.checkout.labelOf(module),
        module,
        origin,
        copy: new Copy(module, link, this.#context),
        chain: [...importer.chain, module],
      }),
    )
    return entry.copy!.want(demand) ? this.#wait(entry) : entry
  }

  #wait(entry: Entry): Entry {
    this.#waiting.add(entry)
    return entry
  }
}
