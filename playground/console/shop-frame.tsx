import { useSyncExternalStore } from 'react'
import type { BuildReport } from '../report'
import type { ShopLink, ShopState } from './shop-link'

function describe({ phase, customer, overridden, exposed }: ShopState): string {
  if (phase === 'starting') return 'Starting…'
  return `${customer?.name ?? 'Stock shop'}: ${overridden} of ${exposed} modules overridden`
}

export function ShopFrame({ build, link }: { build: BuildReport; link: ShopLink }) {
  const state = useSyncExternalStore(link.subscribe, link.getState)
  const { customer, fault } = state
  return (
    <section className="panel shop" aria-label={`${build.name} build`} aria-busy={state.phase !== 'ready'}>
      <header>
        <h3>
          {build.name} <small>{build.version}</small>
        </h3>
        <p className={customer ? 'state active' : 'state'} role="status">
          {describe(state)}
        </p>
        <a
          href={customer ? build.customerUrls[customer.id] : build.url}
          target="_blank"
          aria-label={`Open the ${build.name} shop in a new tab`}
        >
          Open ↗
        </a>
      </header>
      {fault && (
        <p className="fault" role="alert">
          <strong>{fault.what}</strong> <code>{fault.error}</code>
        </p>
      )}
      <iframe
        title={`${build.name} shop`}
        src={build.url}
        onLoad={(event) => link.connect(event.currentTarget)}
      />
    </section>
  )
}
