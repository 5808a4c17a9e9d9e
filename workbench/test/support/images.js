import { createHash } from 'node:crypto'
import { crc32, deflateSync } from 'node:zlib'

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data])
  const framed = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)])
  framed.writeUInt32BE(data.length)
  framed.writeUInt32BE(crc32(body), body.length + 4)
  return framed
}

/** A square PNG of grey noise, which has about `side * side` bytes. */
export function noisyPng(side, seed = '') {
  const header = Buffer.from([0, 0, 0, side, 0, 0, 0, side, 8, 0, 0, 0, 0])
  const rows = Array.from({ length: side }, (_, row) => [
    Buffer.alloc(1),
    createHash('shake256', { outputLength: side }).update(`${seed} ${row}`).digest(),
  ])
  const pixels = deflateSync(Buffer.concat(rows.flat()))
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', header),
    chunk('IDAT', pixels),
    chunk('IEND', Buffer.alloc(0)),
  ])
}

export const dataUrl = (bytes) => `data:image/png;base64,${bytes.toString('base64')}`
