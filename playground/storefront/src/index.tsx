/** The entry of the shops with `live: true`, whose modules may run before the customer's script. */
import { createRoot } from 'react-dom/client'
import './theme.css'
import { App } from './app'
import { loadScript } from './load-script'

const container = document.getElementById('shop')!
void loadScript(container).then(() => createRoot(container).render(<App />))
