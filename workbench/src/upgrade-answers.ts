import type { ForkUpgrade, Manifest } from 'unplugin-overrides/compiler'
import type { Files, UpgradeAnswers } from './api-types.js'
import { soundForks } from './forks-ahead.js'

/** How a person says yes, where what held a file back is a doubt that they can settle. */
export function answerTo(
  { module, candidate }: ForkUpgrade,
  folder: Files,
  manifest: Manifest,
): UpgradeAnswers | undefined {
  if (candidate) return { moves: { [module]: candidate } }
  const isWrapper = soundForks(folder).some((fork) => fork.module === module && fork.kind === 'wrapper')
  return isWrapper && manifest.modules[module]?.exposed ? { accept: [module] } : undefined
}
