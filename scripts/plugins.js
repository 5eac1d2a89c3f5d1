import { createLogger } from 'vite';
import { wat } from './wat.js';
import { kernels } from './wgsl/kernels.js';
import { wgsl } from './wgsl/plugin.js';

/** What every build of the sources needs. */
export const plugins = () => [wat(), wgsl(), kernels()];

const logger = createLogger('warn');

/** For the builds that run in browsers. glTF-Transform names Node's modules for a reader that Morphogen never calls. */
export const customLogger = {
  ...logger,
  warn: (message) => message.includes('@gltf-transform') || logger.warn(message),
};
