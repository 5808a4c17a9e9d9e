// Broken on purpose: "EURO" is not a currency code, so this line throws a RangeError.
const money = new Intl.NumberFormat('en-IE', { style: 'currency', currency: 'EURO' })

export const formatMoney = (cents: number): string => money.format(cents / 100)
