import type { Sheet } from './messages.js'
import type { Tenant } from './types.js'

const attribute = (name: string, value: string): string =>
  ` ${name}="${value.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`)}"`

/**
 * The script takes the style elements away as it adds its own sheets.
 * @param sheets Nothing if the server rendered the stock page, which the script then changes in the browser.
 */
export function headOf({ url, nonce }: Tenant, sheets?: Sheet[]): string {
  const allowed = nonce ? attribute('nonce', nonce) : ''
  const styles = (sheets ?? []).map(
    ({ script, css }) =>
      `<style${attribute('data-overrides', script)}${allowed}>${css.replace(/<\/(?=style)/gi, '<\\/')}</style>`,
  )
  return `${styles.join('')}<script${attribute('src', url)}${allowed}${sheets ? ' data-rendered' : ''}></script>`
}
