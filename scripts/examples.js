// Serves the checkout's files as they are, since the examples must work with no build step.
import { preview } from 'vite';

const server = await preview({
  configFile: false,
  logLevel: 'error',
  build: { outDir: '.' },
  preview: { open: '/examples/' },
});
console.log(`The examples are at ${server.resolvedUrls.local[0]}examples/`);
