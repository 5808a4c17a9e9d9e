import { computed, signal } from '@preact/signals'
import { readPreference, storePreference } from '../state/preferences.js'

export type Theme = 'system' | 'light' | 'dark'

const stored = readPreference('theme')
const query = matchMedia('(prefers-color-scheme: dark)')
const systemIsDark = signal(query.matches)

export const theme = signal<Theme>(stored === 'light' || stored === 'dark' ? stored : 'system')
export const isDark = computed(() => (theme.value === 'system' ? systemIsDark.value : theme.value === 'dark'))

export function followColorScheme(): void {
  query.addEventListener('change', ({ matches }) => (systemIsDark.value = matches))
  theme.subscribe((value) => storePreference('theme', value === 'system' ? undefined : value))
  isDark.subscribe((dark) => (document.documentElement.style.colorScheme = dark ? 'dark' : 'light'))
}
