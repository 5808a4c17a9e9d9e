import type { Command } from 'commander'
import { type LinkRequest, everyItem, seenIn } from '../client.js'
import { beforeEndingReview } from '../consequences.js'
import { type Remote, connect, jsonOption, remoteCommand, wholeNumber, yesOption } from './options.js'
import { Failure, collect, confirm, print, printList, warn } from './terminal.js'
import { futureTime } from './times.js'

type WithMessage = Remote & { message?: string }

export function addReviewCommands(program: Command): void {
  const review = program
    .command('review')
    .description('ask for, close and list reviews; `publish` accepts one')

  remoteCommand(review, 'ask <tenant>', 'ask a publisher to review the draft')
    .option('-m, --message <text>', 'what changed')
    .option('--release <id>', 'the release to publish it for, if it is not the last one uploaded')
    .addOption(yesOption())
    .action(async (id: string, options: WithMessage & { release?: string }) => {
      const client = connect(options)
      const standing = await client.standing(id)
      await confirm(beforeEndingReview(standing, undefined, (await client.me()).name), options)
      const request = { revision: standing.tenant.draft, message: options.message, release: options.release }
      const asked = await client.seeing({ review: seenIn(standing).review }).askForReview(id, request)
      print(`Revision ${asked.revision} waits for a publisher, as review ${asked.id}.`)
    })

  remoteCommand(review, 'close <tenant>', 'decline or withdraw the open review')
    .option('-m, --message <text>', 'why')
    .addOption(yesOption())
    .action(async (id: string, options: WithMessage) => {
      const client = connect(options)
      const [last] = (await client.reviews(id, { limit: 1 })).items
      if (last?.status !== 'open') throw new Failure(`"${id}" has no open review.`)
      const { name } = await client.me()
      if (last.author !== name) await confirm(beforeEndingReview({ review: last }, undefined, name), options)
      const { revision, status } = await client.closeReview(id, last.id, { reply: options.message })
      print(`The review of revision ${revision} is ${status}.`)
    })

  remoteCommand(review, 'list <tenant>', "list a tenant's reviews, newest first")
    .addOption(jsonOption())
    .action(async (id: string, options: Remote) => {
      const client = connect(options)
      printList(await collect(everyItem((page) => client.reviews(id, page))), options, {
        ASKED: ({ time }) => time,
        REVISION: ({ revision }) => revision,
        BY: ({ author }) => author,
        STATUS: ({ status }) => status,
        MESSAGE: ({ message }) => message,
        REPLY: ({ reply, reason }) => reply ?? reason,
        ID: (item) => item.id,
      })
    })
}

export function addLinkCommands(program: Command): void {
  const link = program.command('link').description('create, list and revoke links that show one revision')

  remoteCommand(link, 'create <tenant>', 'print a link that shows a revision to someone with no token')
    .option('--revision <number>', 'the draft by default', wholeNumber(0))
    .option('--expires <time>', 'a time with its zone, or a length of time; 7d by default', futureTime)
    .option('--page <url>', "the page to show it on; the server's --preview-url by default")
    .action(async (id: string, options: Remote & Partial<LinkRequest>) => {
      const client = connect(options)
      const { revision = (await client.tenant(id)).draft, expires, page } = options
      const created = await client.createLink(id, { revision, expires, page })
      for (const { message } of created.warnings ?? []) warn(`Warning: ${message}`)
      warn(`Created link ${created.id}, good until ${created.expires}. It is shown only this once:`)
      print(client.linkUrl(created))
    })

  remoteCommand(link, 'list <tenant>', "list a tenant's links, newest first")
    .addOption(jsonOption())
    .action(async (id: string, options: Remote) => {
      const client = connect(options)
      printList(await collect(everyItem((page) => client.links(id, page))), options, {
        ID: (item) => item.id,
        REVISION: ({ revision }) => revision,
        BY: ({ author }) => author,
        EXPIRES: ({ expires }) => expires,
        REVOKED: ({ revoked }) => revoked,
      })
    })

  remoteCommand(link, 'revoke <tenant> <id>', 'revoke a link').action(
    async (tenant: string, id: string, options: Remote) =>
      print(`Revoked the link to revision ${(await connect(options).revokeLink(tenant, id)).revision}.`),
  )
}
