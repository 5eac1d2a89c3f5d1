import { serve } from '../../engine/serve';

serve({
  post: (message, transfer) => postMessage(message, { transfer }),
  listen: (receive) => addEventListener('message', ({ data }) => receive(data)),
});
