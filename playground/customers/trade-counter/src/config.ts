export const SHOP_NAME = 'Trade Counter'
export const COLUMNS = 1
