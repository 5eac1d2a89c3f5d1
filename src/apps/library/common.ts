// What the library exports in both browsers and Node. docs/library.md describes each.
export { analyzeForest, type Forest } from '../../analysis/forest';
export { analyzeIfs, type Ifs } from '../../analysis/ifs';
export { analyzeMoments, type Moments } from '../../analysis/moments';
export { analyzeRecurrence, type Recurrence } from '../../analysis/recurrence';
export type { Census } from '../../analysis/census';
export type { Distance } from '../../analysis/distance';
export type { Sample } from '../../analysis/sample';
export type { Verdict } from '../../analysis/verify';
export { InputError } from '../../core/errors';
export { openFile } from '../../files/read/open';
export { morph } from '../../scene/edit';
export { presetScene } from '../../scene/presets';
export { listPresets } from '../../scene/presets/catalogue';
export { checkScene } from '../../scene/scene';
export type { FieldScene, Scene, SceneInput, StructureScene } from '../../scene/schema';
export type { Morphogen, MorphogenOptions, RenderOptions } from './morphogen';
