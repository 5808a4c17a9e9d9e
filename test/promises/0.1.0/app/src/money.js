export const money = (amount) => `${amount} EUR`
export const unused = () => 'unused'
