import { expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { releaseWith } from './support.js'

const SOURCE = `export function Card({ title, onAdd }) {
  return (
    <section className="card">
      <div className="head">
        <div className="inner">
          <h2>{title}</h2>
        </div>
      </div>
      <img src="a.png" />
      <button onClick={() => onAdd({ title })}>Add</button>
      <p>Thanks</p>
    </section>
  )
}

export const last = () => 1 > 0
`

it.each([
  ['a closing tag with no >', '</h2>', '</h2', [6]],
  ['a closing tag with no /', '</h2>', '<h2>', [6]],
  ['a missing closing tag', '</button>', '', [10]],
  ['a missing closing tag among its like', '        </div>\n', '', [5]],
  ['an element that does not close itself', 'png" />', 'png">', [9]],
  ['an opening tag with no >', '"head">', '"head"', [4, 5]],
  ['an open brace', '{title}<', '{title<', [6]],
  ['an attribute with no value', 'src="a.png"', 'src=', [9]],
  ['an open parenthesis', '({ title })}', '({ title }}', [10]],
  ['a second root', '</section>', '</section>\n    <hr />', [13]],
])('marks %s on its line', async (_, from, to, lines) => {
  for (const file of ['src/card.jsx', 'src/card.tsx']) {
    const manifest = releaseWith('r', { [file]: SOURCE, 'react/jsx-runtime': { open: true } })
    const { diagnostics } = await compile({ [file]: SOURCE.replace(from, to) }, { manifest })
    expect(diagnostics).toMatchObject([{ code: 'syntax', line: expect.toBeOneOf(lines) }])
  }
})
