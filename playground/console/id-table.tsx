import { useState } from 'react'
import type { BuildReport } from '../report'
import { Choice } from './choice'

const FILTERS = ['Exposed', 'Importable', 'All']

function rowsOf(builds: BuildReport[]) {
  const modules: BuildReport['modules'] = Object.assign({}, ...builds.map((build) => build.modules))
  return Object.keys(modules)
    .sort()
    .map((path) => ({ path, role: modules[path]!.role, ids: builds.map((build) => build.modules[path]?.id) }))
}

export function IdTable({ builds }: { builds: BuildReport[] }) {
  const [filter, setFilter] = useState(FILTERS[0]!)
  const rows = rowsOf(builds).filter(({ role }) => filter === 'All' || role === filter.toLowerCase())
  const same = rows.filter(({ ids }) => new Set(ids).size === 1).length
  const hasGaps = rows.some(({ ids }) => ids.includes(undefined))
  return (
    <section className="panel ids" aria-label="Module IDs">
      <header>
        <h3>Module IDs</h3>
        <Choice label="Modules to list" options={FILTERS} value={filter} onChange={setFilter} />
      </header>
      <div className="scroll" tabIndex={0} role="group" aria-label="Table of IDs">
        <table>
          <thead>
            <tr>
              <th scope="col">Logical path</th>
              {builds.map(({ id, name, manifestUrl }) => (
                <th key={id} scope="col">
                  <a href={manifestUrl} title={`The ${name} manifest`}>
                    {name}
                  </a>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ path, ids }) => (
              <tr key={path}>
                <th scope="row">{path}</th>
                {ids.map((id, index) => (
                  <td key={index}>{id ?? '–'}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <footer role="status">
        {same} of {rows.length} have the same ID in every build.
        {hasGaps && ' A dash marks a module that the bundler merged into another, or left out.'}
      </footer>
    </section>
  )
}
