const format = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })

export const formatTime = (time: string): string => format.format(new Date(time))

export const Time = ({ time }: { time: string }) => (
  <time dateTime={time} title={time}>
    {formatTime(time)}
  </time>
)
