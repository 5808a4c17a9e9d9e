export const SHOP_NAME: string = 'Kiln'
export const LOCALE: string = 'en-US'
export const CURRENCY: string = 'USD'
/** The most products in one row. */
export const COLUMNS: number = 3
export const DELIVERY_DAYS: number = 3
