/** The page around the shops. It reaches them only as any script on their page could. */
import { createRoot } from 'react-dom/client'
import type { Report } from '../report'
import './base.css'
import { Page } from './page'

const root = createRoot(document.getElementById('console')!)

fetch('report.json')
  .then((response) => response.json())
  .then(
    (report: Report) => root.render(<Page report={report} />),
    () =>
      root.render(
        <p className="failure" role="alert">
          The build’s report did not load. Wait until <code>npm start</code> prints its address, then reload.
        </p>,
      ),
  )
