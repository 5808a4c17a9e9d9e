import { join } from 'node:path'
import { expect, it } from 'vitest'
import { webpack } from '../support/bundlers.js'
import { createProject } from '../support/project.js'

it("leaves each rule its place, by which a request to a child compiler names the rule's options", async () => {
  const root = createProject({
    'src/index.js': "import './views/card.js'; import '../child.cjs!./job.js'",
    'src/views/card.js': "export default () => 'card'",
    'src/job.js': "self.job = 'WORD'",
    'word.cjs': "module.exports = function (code) { return code.replace('WORD', this.getOptions().word) }",
    'child.cjs': `exports.pitch = function (request) {
      const done = this.async()
      const child = this._compilation.createChildCompiler('job', { filename: 'job.js' })
      new this._compiler.webpack.EntryPlugin(this.context, '!!' + request, 'job').apply(child)
      child.runAsChild((error) => done(error, ''))
    }`,
  })
  const rule = (test, word) => ({ test, loader: join(root, 'word.cjs'), options: { word } })
  const config = {
    module: { rules: [rule(/\.js$/, 'scripts'), rule(/\.txt$/, 'texts')] },
    optimization: { minimize: false },
  }
  const build = await webpack.build(root, { options: { expose: 'src/views/**' }, config })
  expect(build.read('job.js')).toContain("'scripts'")
})
