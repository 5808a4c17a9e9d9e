import { useState } from 'react'
import type { BuildReport, CustomerReport } from '../report'
import './live-shops.css'
import { ShopFrame } from './shop-frame'
import { createShopLink } from './shop-link'
import { SourceView } from './source-view'

interface Props {
  builds: BuildReport[]
  customers: CustomerReport[]
}

export function LiveShops({ builds, customers }: Props) {
  const [links] = useState(() => builds.map(createShopLink))
  const [chosen, choose] = useState(customers[0]!)
  return (
    <section id="overrides">
      <div className="intro">
        <h1>One bundle, a different shop for every customer</h1>
        <p>
          These are minified production builds. Fill a cart, then apply a customer’s overrides: modules are
          replaced in the running page, and the cart stays as it is.
        </p>
      </div>
      <div className="stage">
        <div className="controls">
          <fieldset className="customers">
            <legend>Customer</legend>
            {customers.map((customer) => (
              <label key={customer.id}>
                <input
                  type="radio"
                  name="customer"
                  checked={customer === chosen}
                  onChange={() => choose(customer)}
                />
                <span className="monogram" style={{ background: customer.color }} aria-hidden="true">
                  {customer.name.replace(/\B\w+| /g, '')}
                </span>
                <strong>{customer.name}</strong> <small>{customer.technique}</small>
              </label>
            ))}
          </fieldset>
          <div className="actions">
            <button className="primary" onClick={() => links.forEach((link) => link.apply(chosen))}>
              Apply {chosen.name}
            </button>
            <button onClick={() => links.forEach((link) => link.restore())}>Restore originals</button>
          </div>
          <p className="summary">{chosen.summary}</p>
        </div>
        <div className="shops">
          {builds.map((build, index) => (
            <ShopFrame key={build.id} build={build} link={links[index]!} />
          ))}
        </div>
        <SourceView key={chosen.id} customer={chosen} />
      </div>
    </section>
  )
}
