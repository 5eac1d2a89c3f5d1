// How the gallery presents the presets.
import type { Palette } from '../../../view/settings';

/** The dozen that come first, some in another palette than their own. */
export const FEATURED: [string, Palette?][] = [
  ['levin/22', 'abyss'],
  ['plant/cherry'],
  ['solid/geode'],
  ['program/trap'],
  ['levin/20', 'ember'],
  ['plant/sunflower'],
  ['pickover/5', 'cyanotype'],
  ['plant/oak'],
  ['dive/cells'],
  ['program/sectors'],
  ['plant/fern'],
  ['membrane/hormone'],
];

const TAGS: [RegExp, string][] = [
  [/oak|spruce|willow|cherry|cypress|tree|membrane\/|abop\/2/, 'tree'],
  [/sunflower|campion|cherry/, 'flower'],
  [/fern|prusinkiewicz\/[gs][^1]|cypress/, 'leaf'],
  [/^(plant|nishida|hogeweg|membrane)\/|abop\/1\.(2[4-9]|3)/, 'plant'],
  [/^(levin|pickover|program|solid)\//, 'biomorph organism'],
  [/^(solid|plant)\/(?!weed)|3d/, '3d'],
  [/^(dive|endless|ifs|curve)\/|julia/, 'fractal zoom'],
  [/movie|^dive\/|trap/, 'movie animation'],
];

export const tagsOf = (id: string): string =>
  TAGS.flatMap(([pattern, tags]) => (pattern.test(id) ? [tags] : [])).join(' ');
