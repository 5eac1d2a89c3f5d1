// The presets of fields. They are apart from the rest so that the element can show one without loading any grammar.
import { DIVES } from './dives';
import { FIELD_PRESETS } from './fields';
import { PROGRAMS } from './programs';
import { SOLIDS } from './solids';
import type { Preset } from './types';

export const FIELD_CATALOGUE: readonly Preset[] = [...FIELD_PRESETS, ...PROGRAMS, ...DIVES, ...SOLIDS];
