// What the library exports in both browsers and Node. docs/library.md describes each.
export { analyzeForest, type Forest } from '../../analysis/membranes/forest';
export { analyzeIfs, type Ifs } from '../../analysis/prusinkiewicz/ifs';
export { analyzeMoments, type Moments } from '../../analysis/nishida/moments';
export { analyzeRecurrence, type Recurrence } from '../../analysis/prusinkiewicz/recurrence';
export type { Census } from '../../analysis/hogeweg/census';
export type { Distance } from '../../analysis/levin/distance';
export type { Sample } from '../../analysis/nishida/sample';
export type { Verdict } from '../../analysis/verify';
export { InputError } from '../../core/errors';
export { openFile } from '../../files/read/open';
export { morph } from '../../scene/edit';
export { presetScene } from '../../scene/presets';
export { listPresets } from '../../scene/presets/catalogue';
export { checkScene } from '../../scene/scene';
export type { FieldScene, Scene, SceneInput, StructureScene } from '../../scene/schema';
export type { Morphogen, MorphogenOptions, RenderOptions } from './morphogen';
