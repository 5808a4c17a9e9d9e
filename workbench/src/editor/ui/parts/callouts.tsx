export const Callouts = ({ warnings }: { warnings: string[] }) => (
  <>
    {warnings.map((text) => (
      <p key={text} class="callout warning">
        {text}
      </p>
    ))}
  </>
)
