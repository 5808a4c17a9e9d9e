import { receipt as original } from './receipt.js'

export const receipt = () => `acme ${original()}`
