import { Session } from 'node:inspector/promises'

const DIST = new URL('../../dist/', import.meta.url).href

/** Starts a profile. The function that it returns gives the milliseconds spent in the plugin's code and in what that called. */
export async function profileOwnTime() {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.start')
  return async () => {
    const { nodes, samples, timeDeltas } = (await session.post('Profiler.stop')).profile
    const byId = new Map(nodes.map((node) => [node.id, node]))
    const ours = new Set(nodes.filter(({ callFrame }) => callFrame.url.startsWith(DIST)).map(({ id }) => id))
    for (const id of ours) for (const child of byId.get(id).children ?? []) ours.add(child)
    return samples.reduce((sum, id, at) => sum + (ours.has(id) ? timeDeltas[at] : 0), 0) / 1000
  }
}
