/** Several people act on one tenant, each from what they last looked at, and some of them at the same moment. */
import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { seenIn } from '../dist/index.js'
import { beforeEndingReview, beforePublishing } from '../src/consequences.ts'
import { databases } from './support/databases.js'
import { all, openWorkbench } from './support/server.js'
import { fork, one, two } from './support/shop.js'
import { hire } from './support/team.js'

const EDITORS = ['Eve', 'Ed']
const PUBLISHERS = ['Pat', 'Sam']

const action = (kinds, people) =>
  fc.record({
    kind: fc.constantFrom(...kinds),
    who: fc.constantFrom(...people),
    looksFirst: fc.constantFrom(true, true, false),
    percent: fc.constantFrom(10, 50, 100),
    number: fc.nat(),
  })
const anyAction = fc.oneof(
  { weight: 5, arbitrary: action(['save', 'save', 'ask', 'ask', 'close'], EDITORS) },
  {
    weight: 6,
    arbitrary: action(
      ['save', 'publish', 'publish', 'accept', 'accept', 'move', 'abort', 'close'],
      PUBLISHERS,
    ),
  },
  { weight: 2, arbitrary: action(['plan', 'apply', 'apply', 'upload'], ['Ada']) },
)
/** The actions of one round run side by side. */
const rounds = fc.array(
  fc.uniqueArray(anyAction, { minLength: 1, maxLength: 2, selector: ({ who }) => who }),
  {
    minLength: 60,
    maxLength: 60,
  },
)

/** What each action asks of the workbench, as the editor does, and what the editor says of it first. */
function intentOf({ kind, percent, number }, { name, view }, id) {
  const { draft, review, rollout } = seenIn(view)
  const publish = (revision) => ({
    revision,
    told: beforePublishing(view, revision, name),
    send: (client) => client.publish(id, { revision, percent }),
  })
  if (kind === 'save')
    return { send: (client) => client.save(id, { base: draft, files: fork(`By ${name} ${number}`) }) }
  if (kind === 'ask')
    return {
      told: beforeEndingReview(view, undefined, name),
      send: (client) => client.askForReview(id, { revision: draft }),
    }
  if (kind === 'publish') return publish(draft)
  if (kind === 'accept' && review) return { ...publish(view.review.revision), accepts: review }
  if (kind === 'move' && rollout)
    return {
      ...publish(rollout.revision),
      told: [`${view.rollout.author}'s rollout of revision ${rollout.revision}`],
    }
  if (kind === 'close' && review)
    return {
      told: [`${view.review.author}'s review of revision ${view.review.revision}`],
      send: (client) => client.closeReview(id, review),
    }
  if (kind === 'abort' && rollout)
    return {
      told: [`${view.rollout.author}'s rollout of revision ${rollout.revision}`],
      send: (client) => client.abortRollout(id),
    }
}

describe.each(databases)('a team on $name', (kind) => {
  it('ships only what a publisher saw, and ends nothing unannounced or unrecorded', async () => {
    const admin = await openWorkbench(kind, {})
    const { client, run, finish, upload } = admin
    const met = { refused: 0, published: 0, rollouts: 0, ended: 0, jobs: 0, blocked: 0 }
    let tenants = 0

    async function play(script) {
      const id = `t${tenants++}`
      await client.createTenant({ id })
      const team = {}
      for (const name of [...EDITORS, ...PUBLISHERS]) {
        team[name] = await hire(admin, name, EDITORS.includes(name) ? 'editor' : 'publisher', id)
        team[name].view = await team[name].client.state(id, { check: false })
      }
      const moments = [new Date().toISOString()]
      let plan

      async function asAdmin({ kind: what, number }) {
        if (what === 'upload') return void (await upload(number % 2 ? one : two))
        if (what === 'plan' || !plan) {
          const back = { kind: 'rollback', to: moments[number % moments.length], keepDrafts: true }
          const request = { ...(number % 3 ? back : { kind: 'upgrade' }), tenants: [id] }
          plan = { request, dryRun: await run({ ...request, dryRun: true }) }
          if (what === 'plan') return
        }
        const { request, dryRun } = plan
        plan = undefined
        const job = await finish(client.seeing({ dryRun: dryRun.id }).createJob(request))
        if (job.status === 'failed') return void met.blocked++
        const said = dryRun.items.flatMap(({ problems, notes = [] }) => [...problems, ...notes])
        return { who: 'Ada', job: job.id, shown: dryRun.items, told: said.map(({ message }) => message) }
      }

      async function act(next) {
        if (next.who === 'Ada') return asAdmin(next)
        const person = team[next.who]
        if (next.looksFirst) person.view = await person.client.state(id, { check: false })
        const intent = intentOf(next, person, id)
        if (!intent) return
        try {
          await intent.send(person.client.seeing(seenIn(person.view)))
          return { ...intent, who: person.name, view: person.view }
        } catch (error) {
          expect([400, 409], error.message).toContain(error.status)
          if (error.changed) met.refused++
        }
      }

      const history = async () => ({
        publications: await all((page) => client.publications(id, page)),
        rollouts: await all((page) => client.rollouts(id, page)),
        reviews: await all((page) => client.reviews(id, page)),
      })
      let before = await history()
      for (const round of script) {
        const done = (await Promise.all(round.map(act))).filter(Boolean)
        const after = await history()
        const deedOf = (name) => done.find(({ who }) => who === name)
        const changed = (list) =>
          after[list].filter((item) => !before[list].some((old) => isDeepStrictEqual(old, item)))
        const sawRevision = (name, revision) => {
          const { view, revision: named } = deedOf(name)
          const shown = [
            view.draft.revision,
            view.review?.status === 'open' && view.review.revision,
            seenIn(view).rollout?.revision,
          ]
          return PUBLISHERS.includes(name) && named === revision && shown.includes(revision)
        }

        for (const { author, revision, job } of changed('publications')) {
          if (job === null) expect(sawRevision(author, revision)).toBe(true)
          else expect(deedOf('Ada')).toMatchObject({ job, shown: [{ tenant: id }] })
          met[job === null ? 'published' : 'jobs']++
        }
        for (const { author, revision, started } of changed('rollouts')) {
          if (before.rollouts.some((old) => old.started === started)) continue
          expect(sawRevision(author, revision)).toBe(true)
          met.rollouts++
        }
        for (const { accepts, who } of done.filter((deed) => deed.accepts))
          expect(after.reviews.find((review) => review.id === accepts)).toMatchObject({
            status: 'published',
            closer: who,
          })

        const endings = [
          ...changed('reviews')
            .filter(({ status }) => !['open', 'published'].includes(status))
            .map((item) => ['review', item]),
          ...changed('rollouts')
            .filter(({ status }) => status !== 'running')
            .map((item) => ['rollout', item]),
        ]
        for (const [what, { author, closer, revision, status }] of endings) {
          expect(deedOf(closer)).toBeDefined()
          if (closer === author) continue
          if (status !== 'finished')
            expect(deedOf(closer).told.join()).toContain(`${author}'s ${what} of revision ${revision}`)
          expect((await team[author].client.standing(id)).ended).toContainEqual(
            expect.objectContaining({ kind: what, revision, closer, reason: expect.stringMatching(/\w/) }),
          )
          met.ended++
        }
        before = after
        moments.push(new Date().toISOString())
      }
    }

    await fc.assert(fc.asyncProperty(rounds, play), { seed: 24, numRuns: 6, endOnFailure: true })
    // A run that never met one of these would show nothing about it.
    expect(Object.entries(met).filter(([, count]) => count < 2)).toEqual([])
  })
})
