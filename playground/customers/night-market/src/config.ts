export const SHOP_NAME = 'Night Market'
