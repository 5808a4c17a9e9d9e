export { build, diff, upgrade } from './server/compile/tasks.js'
