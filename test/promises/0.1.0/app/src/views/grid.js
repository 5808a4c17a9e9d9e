import card from './card.js'

export const grid = () => `[${card('jug')}]`
