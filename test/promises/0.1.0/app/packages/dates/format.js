export const format = (day) => `day ${day}`
