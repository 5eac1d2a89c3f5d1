#!/usr/bin/env node
import { startThreadAhead } from '../../hosts/node/threads';

if (['render', 'movie'].includes(process.argv[2])) startThreadAhead();
await import('./run');
