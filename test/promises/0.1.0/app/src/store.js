export const cart = []
export const add = (item) => cart.push(item)
