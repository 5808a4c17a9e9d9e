export const SHOP_NAME = 'Fjord Living'
