export const ribbon = (text: string): string => `*${text}*`
