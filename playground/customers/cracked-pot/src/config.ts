export const SHOP_NAME = 'Cracked Pot'
