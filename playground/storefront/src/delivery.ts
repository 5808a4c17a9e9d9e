import { addBusinessDays } from 'date-fns'
import { DELIVERY_DAYS, LOCALE } from '@/config'

/** The day on which an order placed now arrives. */
export const deliveryDay = (): string =>
  addBusinessDays(new Date(), DELIVERY_DAYS).toLocaleDateString(LOCALE, {
    weekday: 'short',
    day: 'numeric',
    month: 'short',
  })
