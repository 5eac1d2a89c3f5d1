// The list of presets. It is apart from index.ts, so that listing the presets need not load the validator.
import { CLASSICS } from './classics';
import { ENDLESS } from './endless';
import { FIELD_CATALOGUE } from './field-catalogue';
import { PAPERS } from './papers';
import { PLANTS } from './plants';
import type { Preset } from './types';

export const PRESETS: readonly Preset[] = [...FIELD_CATALOGUE, ...PLANTS, ...CLASSICS, ...ENDLESS, ...PAPERS];

export function listPresets(): { id: string; title: string; kind: 'field' | 'structure' }[] {
  return PRESETS.map(({ id, scene }) => ({ id, title: scene.title, kind: scene.kind }));
}
