import type { Check, Problem } from '../../api-types.js'

/** The result for faults that the compiler's own check does not find. */
export function brokenCheck(release: string, problems: Problem[]): Check {
  const modules = problems.map(({ file = '', message }) => ({
    file,
    module: null,
    status: 'broken' as const,
    reasons: [message],
  }))
  return { release, status: 'broken', modules, problems }
}
