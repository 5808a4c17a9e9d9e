export { openProject, type Project, type ProjectOptions } from './project/open-project.js'
