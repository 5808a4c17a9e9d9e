// Code that we did not write, with every module exposed.
import { describe, expect, it } from 'vitest'
import { bundlers } from '../support/bundlers.js'
import { exporting, openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'

const entry = `
  import { addBusinessDays, differenceInCalendarWeeks, format, formatDistance, parse } from 'date-fns'
  import { camelCase, cloneDeep, groupBy, isEqual, memoize, merge, orderBy, uniqueId } from 'lodash-es'
  import { ReplaySubject, VirtualTimeScheduler, catchError, delay, from, map, mergeMap, of, scan, throwError, toArray } from 'rxjs-source/index.js'
  import { BoxGeometry, Color, Mesh, MeshBasicMaterial, Quaternion, Raycaster, SphereGeometry, Vector3 } from 'three/src/Three.Core.js'

  function dates() {
    const day = parse('2024-02-27', 'yyyy-MM-dd', new Date(0))
    const later = addBusinessDays(day, 40)
    return [format(later, 'PPPP'), formatDistance(day, later), differenceInCalendarWeeks(later, day)]
  }
  function collections() {
    const tree = merge({ a: [{ b: 2 }] }, { a: [{ c: 3 }], map: new Map([[1, 2]]) })
    const twice = memoize((n) => [n, uniqueId()])
    return [isEqual(cloneDeep(tree), tree), groupBy(orderBy([6.1, 4.2, 6.3]), Math.floor), camelCase('Größe des Hauses'), twice(1), twice(1), twice(2)]
  }
  function streams() {
    const clock = new VirtualTimeScheduler()
    const seen = new ReplaySubject()
    from([3, 1, 2])
      .pipe(
        mergeMap((n) => (n === 2 ? throwError(() => n) : of(n)).pipe(catchError(() => of(0)), delay(n * 10, clock))),
        scan((sum, n) => sum + n),
        map(String),
        toArray(),
      )
      .subscribe(seen)
    clock.flush()
    let result
    seen.subscribe((value) => (result = value))
    return result
  }
  function shapes() {
    const mesh = new Mesh(new SphereGeometry(1, 12, 8), new MeshBasicMaterial({ color: 'tomato' }))
    mesh.applyQuaternion(new Quaternion().setFromAxisAngle(new Vector3(0, 1, 0), 0.3))
    mesh.updateMatrixWorld()
    const [hit] = new Raycaster(new Vector3(0.1, 0.2, 5), new Vector3(0, 0, -1)).intersectObject(mesh)
    return [hit.distance, new Mesh().id - mesh.id, mesh.material.color.lerp(new Color('blue'), 0.5).getHexString(), new BoxGeometry().index.count]
  }
  globalThis.app = { dates, collections, streams, shapes }
`.replace('rxjs-source', new URL('../../node_modules/rxjs/dist/esm', import.meta.url).pathname)

const expose = ['date-fns/**', 'lodash-es/**', 'rxjs/**', 'tslib/**', 'three/**']
const use = (app) => plain(Object.values(app).map((library) => library()))

describe.each(bundlers)('$name', (bundler) => {
  it('gives the same results from date-fns, lodash-es, RxJS and three, before and after running them all again', async () => {
    const root = createProject({ 'src/index.js': entry })
    // Minifying the reference too would add half to the test's time.
    const reference = { options: false, minify: false, config: { optimization: { minimize: false } } }
    const expected = use((await openPage(await bundler.build(root, reference))).app)
    const build = await bundler.build(root, { options: { expose } })
    const { app, runtime, consoleErrors } = await openPage(build)
    expect(build.warnings).toEqual([])
    expect(runtime.list().length).toBeGreaterThan(1000)
    expect(use(app)).toEqual(expected)

    // Counters such as `uniqueId` start again, so the same results show that every module did.
    expect(await runtime.invalidate()).toMatchObject({ ok: true })
    expect(use(app)).toEqual(expected)

    await runtime.override({
      [build.id('lodash-es/deburr')]: exporting({ default: () => 'swapped deep inside' }),
    })
    expect([app.collections()[2], consoleErrors]).toEqual(['swappedDeepInside', []])
  })
})
