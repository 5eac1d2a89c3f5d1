import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { startSite } from './site';
import { startStudio } from './studio';

/** One browser for a file of tests. Each page is closed after its test, which fails if the page threw. */
export function useStudio(options?) {
  let studio;
  const users = [];
  beforeAll(async () => (studio = await startStudio(options)));
  afterAll(() => studio.stop());
  afterEach(async () => {
    const finished = users.splice(0);
    await Promise.all([...new Set(finished.map(({ context }) => context))].map((context) => context.close()));
    expect(finished.flatMap(({ errors }) => errors)).toEqual([]);
  });
  return async (...args) => {
    const user = await studio.open(...args);
    users.push(user);
    return user;
  };
}

/** The same for pages of one's own, which are served from `root`. The result is filled in before the first test. */
export function useSite(root = '.', options?) {
  const site = {};
  beforeAll(async () => void Object.assign(site, await startSite(root, options)));
  afterAll(() => site.stop());
  afterEach(async () => expect(await site.closePages()).toEqual([]));
  return site;
}
