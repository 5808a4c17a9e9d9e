/** A share of 1, for people. A rate that is not zero never shows as 0%. */
export const percent = (share: number): string =>
  share > 0 && share < 0.001 ? '<0.1%' : `${Number((share * 100).toFixed(share < 0.1 ? 1 : 0))}%`
