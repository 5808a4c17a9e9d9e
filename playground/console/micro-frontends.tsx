import { useState } from 'react'
import type { MicroFrontendPage, MicroFrontendReport } from '../report'
import { Choice } from './choice'
import './micro-frontends.css'

function Embedded({ title, page }: { title: string; page: MicroFrontendPage }) {
  const ids = Object.entries(page.widgetIds)
  const collide = new Set(ids.map(([, id]) => id)).size < ids.length
  return (
    <section className="panel embedded" aria-label={title}>
      <header>
        <h3>{title}</h3>
        <span className={collide ? 'tag bad' : 'tag good'}>{collide ? 'IDs collide' : 'IDs differ'}</span>
      </header>
      <iframe key={page.url} title={title} src={page.url} />
      <dl>
        {ids.map(([app, id]) => (
          <div key={app}>
            <dt>{app}/src/widget.ts</dt>
            <dd>{id}</dd>
          </div>
        ))}
      </dl>
    </section>
  )
}

export function MicroFrontends({ demos }: { demos: MicroFrontendReport[] }) {
  const names = demos.map(({ bundler }) => bundler)
  const [name, setName] = useState(names[0]!)
  const { plain, namespaced, chunkLoadingGlobal } = demos[names.indexOf(name)]!
  return (
    <section id="micro-frontends">
      <div className="intro">
        <h2>Two apps on one page</h2>
        <p>
          Both have a lazy <code>src/widget.ts</code>, and both load chunks through{' '}
          <code>{chunkLoadingGlobal}</code>. With the bundler’s own IDs, the second app gets the first one’s
          module. Namespaces keep them apart.
        </p>
        <Choice label="Bundler of the two apps" options={names} value={name} onChange={setName} />
      </div>
      <div className="pair">
        <Embedded title="Without the plugin" page={plain} />
        <Embedded title="With namespaces" page={namespaced} />
      </div>
    </section>
  )
}
