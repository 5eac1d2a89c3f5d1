import { serve } from '../../engine/workers';

serve({
  post: (message) => postMessage(message),
  listen: (receive) => addEventListener('message', ({ data }) => receive(data)),
});
