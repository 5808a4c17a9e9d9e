export const parse = (text) => Number(text.slice(4))
