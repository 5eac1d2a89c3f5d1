import { toJsonSchema } from '@valibot/to-json-schema';
import { VERSION } from '../core/settings';
import { sceneSchema } from './schema';

/** The build writes this to dist/scene.schema.json. */
export const jsonSchema = { ...toJsonSchema(sceneSchema), title: `Morphogen scene, format version ${VERSION}` };
