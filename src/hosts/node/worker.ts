import { parentPort } from 'node:worker_threads';
import { serve } from '../../engine/serve';

serve({
  post: (message, transfer) => parentPort?.postMessage(message, transfer),
  listen: (receive) => parentPort?.on('message', receive),
});
