import { wat } from './wat.js';
import { wgsl } from './wgsl/plugin.js';

/** What every build of the sources needs. */
export const plugins = () => [wat(), wgsl()];
