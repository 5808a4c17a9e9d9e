/** What a shopper can do and see, in a page or a frame that holds the storefront. */
export function shopIn(frame) {
  const button = (name) => frame.getByRole('button', { name })
  return {
    frame,
    button,
    add: (product) => button(`Add: ${product}`).click(),
    /** Waits until the shop shows that text. */
    shows: (text) => frame.getByText(text).first().waitFor(),
    isNamed: (name) => frame.getByRole('heading', { name, level: 1 }).waitFor(),
    products: () => frame.locator('article h3').allTextContents(),
    cart: () =>
      frame
        .locator('aside li button')
        .evaluateAll((lines) => lines.map((line) => line.ariaLabel.split('.')[0])),
    total: () => frame.locator('aside output').textContent(),
    background: () => frame.evaluate(() => getComputedStyle(document.body).backgroundColor),
    /** The markup, and the styles that overrides added. */
    snapshot: () =>
      frame.evaluate(() => ({
        html: document.getElementById('shop').innerHTML,
        sheets: document.adoptedStyleSheets.length,
      })),
  }
}
