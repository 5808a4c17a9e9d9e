/** The entry under `defaults: 2`, where the script must come before the modules that it replaces. */
import { createRoot } from 'react-dom/client'
import './theme.css'
import { loadScript } from './load-script'

async function boot(container: HTMLElement): Promise<void> {
  await loadScript(container)
  const { App } = await import(/* webpackMode: 'eager' */ './app')
  createRoot(container).render(<App />)
}

void boot(document.getElementById('shop')!)
