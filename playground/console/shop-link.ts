/** Drives the shop in one frame through the runtime's public API, and keeps what the runtime reports. */
import type { Runtime } from 'unplugin-overrides/runtime'
import type { CustomerReport } from '../report'

export interface ShopState {
  phase: 'starting' | 'ready' | 'applying'
  /** Whose overrides are in force. */
  customer?: CustomerReport
  overridden: number
  exposed: number
  fault?: { what: string; error: string }
}

export interface ShopLink {
  connect(frame: HTMLIFrameElement): void
  apply(customer: CustomerReport): void
  restore(): void
  subscribe(listener: () => void): () => void
  getState(): ShopState
}

const STARTING: ShopState = { phase: 'starting', overridden: 0, exposed: 0 }

export function createShopLink(): ShopLink {
  const listeners = new Set<() => void>()
  let state = STARTING
  let shop: { page: Document; runtime: Runtime } | undefined
  let requested: CustomerReport | undefined

  const update = (change: Partial<ShopState>): void => {
    const modules = shop?.runtime.list() ?? []
    const overridden = modules.filter((module) => module.overridden).length
    state = { ...state, ...change, overridden, exposed: modules.length }
    listeners.forEach((listener) => listener())
  }

  function watch(page: Document, runtime: Runtime): void {
    shop = { page, runtime }
    runtime.on('change', ({ type }) => {
      const customer = type === 'restore' ? undefined : type === 'override' ? requested : state.customer
      update({ phase: 'ready', customer, fault: undefined })
    })
    // A script ends in one `change` or one `error`. Any other error comes from a view that has given way to its original.
    runtime.on('error', (error) => {
      const what =
        state.phase === 'applying'
          ? `${requested!.name} was not applied, and nothing changed.`
          : 'A view threw, and the stock one took its place.'
      update({ phase: 'ready', fault: { what, error: String(error) } })
    })
    state = STARTING
    update({ phase: 'ready' })
  }

  return {
    connect(frame) {
      const global = frame.contentWindow as typeof window
      ;(global.__overrides__ ||= []).push(['shop', (runtime) => watch(global.document, runtime)])
    },
    apply(customer) {
      if (!shop || state.phase !== 'ready') return
      const { page, runtime } = shop
      requested = customer
      update({ phase: 'applying' })
      const script = page.createElement('script')
      script.src = new URL(customer.scriptUrl, location.href).href
      script.onload = () => script.remove()
      script.onerror = () => {
        script.remove()
        runtime.report(new Error(`${customer.scriptUrl} did not load. Is npm start still running?`))
      }
      page.head.append(script)
    },
    restore() {
      if (state.phase === 'ready') void shop?.runtime.restore()
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
    getState: () => state,
  }
}
