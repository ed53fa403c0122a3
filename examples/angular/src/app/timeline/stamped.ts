/** An action creator's props, with the time of the action added, so that reducers need no clock. */
export const stamped =
  <Props extends object>() =>
  (props: Props): Props & { at: number } => ({ ...props, at: performance.now() });
