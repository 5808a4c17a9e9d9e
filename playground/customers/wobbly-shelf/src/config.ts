export const SHOP_NAME = 'Wobbly Shelf'
