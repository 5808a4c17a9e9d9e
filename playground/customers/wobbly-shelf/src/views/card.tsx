import Original, { type CardProps } from './card'

// Broken on purpose: the teapot is missing, so its card throws while it renders.
const CARE: Record<string, string[]> = {
  mug: ['Dishwasher', 'microwave'],
  vase: ['Hand wash'],
  bowl: ['Dishwasher', 'oven'],
  jug: ['Dishwasher'],
  planter: ['Frost proof'],
}

export default function Card({ product }: CardProps) {
  return (
    <div>
      <Original product={product} />
      <small>{CARE[product.id]!.join(', ')}</small>
    </div>
  )
}
