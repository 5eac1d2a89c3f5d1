// Apart from settings.ts, so that a worker need not load the validator.
export const SHADINGS = ['bands', 'smooth', 'depth'] as const;
