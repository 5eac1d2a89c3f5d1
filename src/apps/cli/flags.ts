/** Flags as they were typed. options.ts reads them. */
export type Flags = Partial<
  Record<
    | 'backend'
    | 'seed'
    | 'steps'
    | 'size'
    | 'samples'
    | 'threads'
    | 'formula'
    | 'algebra'
    | 'v'
    | 'window'
    | 'centre'
    | 'center'
    | 'radius'
    | 'rotation'
    | 'dive'
    | 'slice'
    | 'detail'
    | 'wind'
    | 'fov'
    | 'seconds'
    | 'limit'
    | 'iterations'
    | 'fit'
    | 'escape'
    | 'angle'
    | 'palette'
    | 'output'
    | 'time'
    | 'dpi'
    | 'frames'
    | 'fps'
    | 'shutter'
    | 'to'
    | 'shard'
    | 'specimens'
    | 'share'
    | 'port'
    | 'diff'
    | 'only',
    string
  > &
    Record<'set' | 'sweep' | 'folder', string[]> &
    Record<
      | 'json'
      | 'light'
      | 'turntable'
      | 'transparent'
      | 'count'
      | 'pace'
      | 'hold'
      | 'loop'
      | 'dot'
      | 'lsys'
      | 'open'
      | 'full'
      | 'report',
      boolean
    >
>;
