const MEGABYTE = 1024 * 1024

/** Sizes are in bytes on disk, and in UTF-16 code units once decoded. */
export const LIMITS = Object.freeze({
  fileSize: 2 * MEGABYTE,
  /** An image or a font. */
  assetSize: 8 * MEGABYTE,
  folderSize: 32 * MEGABYTE,
  folderFiles: 5000,
  /** A larger file is merged by lines, and not by its syntax. */
  mergeSize: MEGABYTE / 2,
  pathLength: 1024,
  manifestSize: 128 * MEGABYTE,
})

export const megabytes = (size: number): string => `${size / MEGABYTE} MB`
