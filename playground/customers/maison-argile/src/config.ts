// COLUMNS and DELIVERY_DAYS are left out, so they stay the original's.
export const SHOP_NAME = 'Maison Argile'
export const LOCALE = 'fr-FR'
export const CURRENCY = 'EUR'
