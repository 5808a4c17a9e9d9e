import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { scratchFolder } from '../../../test/support/project.js'
import { startWorkbench } from '../../dist/index.js'
import { createClient } from '../../src/client.ts'
import { UnsavedStore } from '../../src/editor/state/unsaved-store.ts'
import { WorkingCopy } from '../../src/editor/state/working-copy.ts'

let workbench, client
let tenants = 0

beforeAll(async () => {
  workbench = await startWorkbench({ database: join(scratchFolder(), 'workbench.db'), port: 0 })
  client = createClient({ url: workbench.url, token: workbench.firstToken })
})
afterAll(() => workbench.close())

const FIRST = { 'a.ts': 'one\ntwo\nthree\n', 'b.ts': 'b\n' }

/** A tenant at revision 1, and a browser's storage. Each `open` is a window, or a reload. */
async function setUp() {
  const id = `tenant-${++tenants}`
  await client.createTenant({ id })
  await client.save(id, { base: 0, files: FIRST })
  const items = new Map()
  const storage = {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  }
  const store = new UnsavedStore(storage, workbench.url, id)
  return { id, items, storage, store, open: () => WorkingCopy.open(client, id, store) }
}

it('resumes unsaved edits on the revision that they were made on, so that a save merges and does not overwrite', async () => {
  const { id, open, items } = await setUp()
  ;(await open()).edit({ 'a.ts': 'ONE\ntwo\nthree\n', 'c.ts': 'c\n' })
  await client.save(id, { base: 1, files: { ...FIRST, 'a.ts': 'one\ntwo\nTHREE\n' } })

  const copy = await open()
  await copy.refresh()
  const { conflict } = await copy.save().catch((error) => error)
  expect(copy.merge(conflict)).toEqual([])
  await copy.save()
  expect((await client.revision(id, 3)).files).toEqual({ 'a.ts': 'ONE\ntwo\nTHREE\n', 'c.ts': 'c\n' })
  expect([copy.dirty.value, items.size]).toEqual([false, 0])
})

it('keeps what is typed while a save is on its way', async () => {
  const { open } = await setUp()
  const copy = await open()
  copy.edit({ 'a.ts': 'sent' })
  const saving = copy.save()
  copy.edit({ 'a.ts': 'sent, and more' })
  await saving
  const reloaded = await open()
  expect([reloaded.base.value.revision, reloaded.files.value]).toEqual([2, { 'a.ts': 'sent, and more' }])
})

it('takes two quick saves in turn, with no conflict between them', async () => {
  const { id, open } = await setUp()
  const copy = await open()
  copy.edit({ 'a.ts': 'first' })
  const saving = copy.save()
  await Promise.resolve()
  copy.edit({ 'a.ts': 'second' })
  await Promise.all([saving, copy.save()])
  expect((await client.state(id)).draft.files).toEqual({ 'a.ts': 'second' })
})

it("follows another window's edits and saves", async () => {
  const { open } = await setUp()
  const [one, two] = [await open(), await open()]
  one.edit({ 'a.ts': 'typed' })
  await two.resume()
  expect([two.files.value, two.dirty.value]).toEqual([{ 'a.ts': 'typed' }, true])
  await one.save()
  await two.resume()
  expect([two.files.value, two.dirty.value]).toEqual([{ 'a.ts': 'typed' }, false])
})

it('saves unsaved edits before a restore or a discard, so history has them', async () => {
  const { id, open } = await setUp()
  const copy = await open()
  copy.edit({ 'a.ts': 'before restore' })
  await copy.restore(copy.view(), 1)
  expect(copy.files.value).toEqual(FIRST)
  copy.edit({ 'a.ts': 'before discard' })
  await copy.discard(copy.view())
  expect(copy.files.value).toEqual({})
  const kept = await Promise.all([2, 4].map((revision) => client.revision(id, revision)))
  expect(kept.map(({ files }) => files['a.ts'])).toEqual(['before restore', 'before discard'])
})

it('shows a newer draft in place of discarding it unseen', async () => {
  const { id, open } = await setUp()
  const copy = await open()
  const view = copy.view()
  await client.save(id, { base: 1, files: { 'a.ts': 'theirs' } })
  await copy.follow()
  await expect(copy.discard(view)).rejects.toThrow('admin saved revision 2')
  expect(copy.files.value).toEqual({ 'a.ts': 'theirs' })
})

it('keeps edits whose revision the workbench no longer has', async () => {
  const { open, store } = await setUp()
  store.write({ revision: 9, files: {} }, { 'a.ts': 'mine' })
  expect((await open()).files.value).toEqual({ ...FIRST, 'a.ts': 'mine' })
})

it.each(['{ not json', '{"format":2,"edits":[]}'])(
  'sets aside a stored record that it cannot read: %s',
  async (text) => {
    const { open, store, items } = await setUp()
    items.set(store.key, text)
    const copy = await open()
    expect(copy.files.value).toEqual(FIRST)
    copy.edit({})
    expect([...items.values()]).toContain(text)
  },
)

it('says when the browser would not keep the edits', async () => {
  const { open, storage } = await setUp()
  const copy = await open()
  storage.setItem = () => {
    throw new Error('The quota has been exceeded.')
  }
  copy.edit({ 'a.ts': 'long' })
  expect(copy.kept.value).toBe(false)
  await copy.save()
  expect(copy.kept.value).toBe(true)
})

it('saves the files that a dialog showed, or none', async () => {
  const { id, open } = await setUp()
  const [one, two] = [await open(), await open()]
  one.edit({ 'a.ts': 'shown' })
  const view = one.view()
  two.edit({ 'a.ts': 'typed elsewhere' })
  await one.resume()
  await expect(one.save('', view)).rejects.toThrow('another window has changed the draft')
  expect((await client.tenant(id)).draft).toBe(1)
})

it("keeps edits that the storage had no room for, beside another window's", async () => {
  const { open, storage } = await setUp()
  const { setItem } = storage
  storage.setItem = (key, value) => {
    if (value.length > 500) throw new Error('The quota has been exceeded.')
    setItem(key, value)
  }
  const [one, two] = [await open(), await open()]
  const long = 'long\n'.repeat(200)
  one.edit({ ...FIRST, 'a.ts': long })
  two.edit({ ...FIRST, 'b.ts': 'short\n' })
  await one.resume()
  expect([one.files.value, one.kept.value]).toEqual([{ 'a.ts': long, 'b.ts': 'short\n' }, false])
  await two.save()
  await one.resume()
  await one.save()
  await two.resume()
  expect([two.files.value, two.base.value.revision]).toEqual([{ 'a.ts': long, 'b.ts': 'short\n' }, 3])
})
