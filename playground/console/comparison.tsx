import { useState } from 'react'
import type { BuildReport } from '../report'
import { Choice } from './choice'
import { Code } from './code'
import './comparison.css'
import { IdTable } from './id-table'
import { SizeTable } from './size-table'

function Bootstrap({ builds }: { builds: BuildReport[] }) {
  const names = builds.map((build) => build.name)
  const [name, setName] = useState(names[0]!)
  const { bootstrap } = builds[names.indexOf(name)]!
  return (
    <section className="panel bootstrap" aria-label="Injected bootstrap">
      <header>
        <h3>Injected bootstrap</h3>
        <Choice label="Bundler of the bootstrap" options={names} value={name} onChange={setName} />
      </header>
      <Code text={bootstrap} language="js" label={`${name} bootstrap`} />
      <footer>The runtime, then its table of IDs, as the plugin hands them to the bundler’s minifier.</footer>
    </section>
  )
}

export function Comparison({ builds }: { builds: BuildReport[] }) {
  return (
    <section id="output">
      <div className="intro">
        <h2>What each bundler built</h2>
        <p>
          A module’s ID is a hash of the namespace and its logical path, so one compiled script fits every
          build. All of this is read from the builds that run above.
        </p>
      </div>
      <div className={builds.length > 2 ? 'output many' : 'output'}>
        <IdTable builds={builds} />
        <SizeTable builds={builds} />
        <Bootstrap builds={builds} />
      </div>
    </section>
  )
}
