export type Shape = 'mug' | 'vase' | 'teapot' | 'bowl' | 'jug' | 'planter'

export interface Product {
  id: Shape
  name: string
  glaze: string
  /** A CSS colour. */
  color: string
  /** In cents. */
  price: number
  stock: number
}

export const products: Product[] = [
  { id: 'mug', name: 'Morning mug', glaze: 'Terracotta', color: '#c8643c', price: 2400, stock: 31 },
  { id: 'vase', name: 'Stem vase', glaze: 'Cobalt', color: '#3d5f9e', price: 4800, stock: 4 },
  { id: 'teapot', name: 'Round teapot', glaze: 'Celadon', color: '#5f9480', price: 6500, stock: 12 },
  { id: 'bowl', name: 'Noodle bowl', glaze: 'Ochre', color: '#d6a03a', price: 2800, stock: 26 },
  { id: 'jug', name: 'Water jug', glaze: 'Plum', color: '#8c5675', price: 4200, stock: 3 },
  { id: 'planter', name: 'Sill planter', glaze: 'Slate', color: '#66727f', price: 3500, stock: 18 },
]

export function searchProducts(query: string): Product[] {
  const words = query.toLowerCase().split(/\s+/)
  return products.filter(({ name, glaze }) =>
    words.every((word) => `${name} ${glaze}`.toLowerCase().includes(word)),
  )
}
