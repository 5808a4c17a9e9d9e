/** The names in an app's CSS, so that `check` can tell when one that an override styles has gone. */
import { classesIn, variablesIn } from '../../common/css-names.js'
import { sortedRecord } from '../../common/sorted-record.js'
import { readSource } from '../../common/source-text.js'
import type { Locator } from '../../ids/locate.js'
import type { StyleNames } from '../format.js'

/**
 * @param files Those of the build's stylesheets.
 * @param emitted The CSS that the build made. It is left out where `utilities` already lists its names.
 */
export function recordStyleNames(
  files: string[],
  emitted: string[],
  locator: Locator,
): StyleNames | undefined {
  const modules = files
    .filter((file) => /\.module\.\w+$/.test(file) && !file.includes('node_modules'))
    .map((file) => [locator.locate(file).file, classesIn(readSource(file) ?? '')] as const)
  if (!modules.length && !emitted.length) return undefined
  const css = emitted.join('\n')
  return { classes: classesIn(css), variables: variablesIn(css), modules: sortedRecord(modules) }
}
