/** PostgreSQL's classes for a failed connection, a lack of resources and a shutdown, and a standby's refusal to write. */
const SQL_STATE = /^(?:08...|53...|57P0.|25006|25P03)$/
const SYSTEM_CODE =
  /^(?:ECONN[A-Z]+|EPIPE|ETIMEDOUT|E(?:HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN|SQLITE_(?:BUSY|FULL|IOERR))/
/** pg gives these no code. */
const MESSAGE = /^Connection terminated|^timeout exceeded when trying to connect|and is not queryable$/

/** Whether an error means that the database is out of reach for now, and not that a query was wrong. */
export function isOutage({ code = '', message, syscall }: NodeJS.ErrnoException): boolean {
  return SQL_STATE.test(code) || SYSTEM_CODE.test(code) || MESSAGE.test(message) || syscall === 'connect'
}
