/** What a user can do and see in the editor, served or in the extension. */
export function editorIn(page) {
  const button = (name, within = page) => within.getByRole('button', { name, exact: true })
  const dialog = page.getByRole('dialog')
  const code = page.locator('.code-column .monaco-editor .view-lines').first()
  const item = (name) => page.getByRole('treeitem').filter({ has: page.getByText(name, { exact: true }) })
  const status = (name, text) => page.getByRole('status', { name }).filter({ hasText: text }).waitFor()

  const editor = {
    page,
    button,
    dialog,
    code,
    item,
    problems: page.getByRole('region', { name: 'Problems' }),
    /** These wait until it is so. */
    shows: (text) => page.getByText(text).first().waitFor(),
    pageIs: (text) => status('Page', text),
    draftIs: (text) => status('Draft', text),
    hasCode: (text) => code.getByText(text).first().waitFor(),
    /** Read in one step, as the editor replaces a line's elements whenever it colours them again. */
    colorsOf: (texts) =>
      code.evaluate((lines, wanted) => {
        const tokens = [...lines.querySelectorAll('span > span')]
        return wanted.map((text) => {
          const token = tokens.find(({ textContent }) => textContent.includes(text))
          return token && getComputedStyle(token).color
        })
      }, texts),

    async signIn(token, url) {
      if (url) await page.getByLabel('Workbench address').fill(url)
      await page.getByLabel('Token').fill(token)
      await button('Sign in').click()
    },
    chooseTenant: (id) =>
      page.locator('.tenant-list button', { has: page.locator(`code:text-is("${id}")`) }).click(),
    open: (name) => item(name).locator('.name').click(),
    async fork(name, action = 'Fork') {
      await editor.open(name)
      await button(action).click()
      await button('Remove the override').waitFor()
    },
    /** Replaces the open file's text, as a paste does. */
    async write(text) {
      await code.click()
      await page.keyboard.press('ControlOrMeta+A')
      await page.evaluate((pasted) => {
        const clipboardData = new DataTransfer()
        clipboardData.setData('text/plain', pasted)
        document.activeElement.dispatchEvent(
          new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }),
        )
      }, text)
    },
    /** Presses a dialog's main button, and waits for the dialog to go. */
    async confirm(name) {
      const open = await dialog.elementHandle()
      await button(name, dialog).click()
      await open.waitForElementState('hidden')
    },
    async publish(message) {
      await button('Publish').click()
      if (message) await dialog.getByLabel('Message').fill(message)
      await editor.confirm('Publish')
    },
    async goTo(view, section) {
      await button(view, page.getByRole('navigation', { name: 'Views' })).click()
      if (section) await button(section, page.getByRole('navigation', { name: 'Fleet' })).click()
    },
    setMode: (name) => page.getByRole('radio', { name, exact: true }).check(),
  }
  return editor
}

/** Collects what a page throws, and what its CSP refuses. */
export function faultsOf(page) {
  const faults = []
  page.on('pageerror', (error) => faults.push(error.stack || `${error.name}: ${error.message}`))
  page.on(
    'console',
    (message) =>
      /Content Security Policy|Trusted ?(?:Type|Script)/.test(message.text()) && faults.push(message.text()),
  )
  return faults
}
