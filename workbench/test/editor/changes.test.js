import { expect, it } from 'vitest'
import { changesToShow } from '../../src/editor/state/entries.ts'
import { mergeFolders } from '../../src/merge-folders.ts'
import { CARD, fork, one, two } from '../support/shop.js'

const sheet = 'a {\n  color: red;\n  margin: 0;\n}\n'
const releaseOf = ({ manifest }) => ({ manifest, types: { 'theme.css': sheet } })
const original = one.manifest.modules['src/views/card'].source

it('sets a fork that comes or goes against the source that it was copied from', () => {
  const files = fork('Cheers')
  expect(changesToShow(releaseOf(two), {}, files, 'records')).toEqual([
    { file: CARD, before: original, after: files[CARD], original: 'before' },
  ])
  expect(changesToShow(releaseOf(two), files, {}, 'records')).toEqual([
    { file: CARD, before: files[CARD], after: original, original: 'after' },
  ])
})

it("shows a reviewer a change that the fork's record claims was always there", () => {
  const forged = Object.fromEntries(
    Object.entries(fork('Thanks')).map(([path, text]) => [path, text.replace('Thanks', 'Hidden')]),
  )
  expect(changesToShow(releaseOf(one), {}, forged, 'release')).toMatchObject([
    { before: original, after: forged[CARD] },
  ])
})

it('tells a forked stylesheet from one that only adds rules', () => {
  const beforeOf = (text) => changesToShow(releaseOf(one), {}, { 'theme.css': text }, 'records')[0].before
  expect([beforeOf(sheet.replace('red', 'blue')), beforeOf('b { color: blue }')]).toEqual([sheet, undefined])
})

it('puts no conflict markers into an image that both sides replaced', () => {
  const [base, ours, theirs] = ['AAAA', 'BBBB', 'CCCC'].map((data) => ({
    'a.png': `data:image/png;base64,${data}`,
  }))
  const { files, conflicts } = mergeFolders(base, ours, theirs, { ours: 'yours', theirs: 'revision 2' })
  expect([files, conflicts]).toEqual([
    ours,
    [{ file: 'a.png', message: expect.stringContaining('revision 2') }],
  ])
})
