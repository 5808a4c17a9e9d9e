import type { Product } from '@/catalog'
import { formatMoney } from '@/pricing'
import { isOnSale } from '../sale'
// An override's own path gives the original.
import Original from './price'

export default function Price({ product }: { product: Product }) {
  if (!isOnSale(product)) return <Original product={product} />
  return (
    <div className="sale">
      <s>{formatMoney(product.price)}</s>
      <Original product={product} />
    </div>
  )
}
