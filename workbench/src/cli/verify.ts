import type { Report, VerifyFinding } from '../client.js'
import { describeProblem } from './terminal.js'

export const describeFinding = ({ page, file, message }: VerifyFinding): string =>
  describeProblem({ file, message: page ? `On ${page}: ${message}` : message })

export const describeVerdicts = ({ fine, stale, broken }: NonNullable<Report['verified']>): string =>
  `In a browser: ${fine} fine, ${stale} stale, ${broken} broken.`
