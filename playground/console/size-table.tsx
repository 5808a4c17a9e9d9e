import type { BuildReport } from '../report'
import { kilobytes } from './format-size'

const ROWS: [label: string, key: keyof BuildReport['sizes']][] = [
  ['Initial JavaScript', 'initial'],
  ['Lazy JavaScript', 'lazy'],
  ['CSS', 'styles'],
  ['Injected bootstrap', 'bootstrap'],
  ['JavaScript without the plugin', 'scriptsWithoutPlugin'],
]

function cost({ scripts, scriptsWithoutPlugin: baseline }: BuildReport['sizes']) {
  const added = scripts.gzip - baseline.gzip
  const sign = added < 0 ? '' : '+'
  return (
    <>
      {sign + kilobytes(added)} <small>{`${sign}${((100 * added) / baseline.gzip).toFixed(1)}%`}</small>
    </>
  )
}

export function SizeTable({ builds }: { builds: BuildReport[] }) {
  return (
    <section className="panel sizes" aria-label="Size">
      <header>
        <h3>Size</h3>
        <small>gzipped, then uncompressed</small>
      </header>
      <div className="scroll" tabIndex={0} role="group" aria-label="Table of sizes">
        <table>
          <thead>
            <tr>
              <th scope="col">Output</th>
              {builds.map(({ id, name }) => (
                <th key={id} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {ROWS.map(([label, key]) => (
              <tr key={key}>
                <th scope="row">{label}</th>
                {builds.map(({ id, sizes }) => (
                  <td key={id}>
                    {kilobytes(sizes[key].gzip)} <small>{kilobytes(sizes[key].bytes)}</small>
                  </td>
                ))}
              </tr>
            ))}
            <tr className="total">
              <th scope="row">Cost of the plugin, gzipped</th>
              {builds.map(({ id, sizes }) => (
                <td key={id}>{cost(sizes)}</td>
              ))}
            </tr>
          </tbody>
        </table>
      </div>
    </section>
  )
}
