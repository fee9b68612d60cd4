import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../support/team.ts';
import { launchBrowser } from './support.ts';

const result = (page: Page) =>
  page
    .locator('.result-window')
    .innerText()
    .then((text) => text.replace(/\s+/g, ' '));

async function replaceAll(page: Page, editor: string, text: string) {
  await page.locator(`${editor} .monaco-editor:visible`).first().click();
  await page.keyboard.press('Control+A');
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press('Control+V');
}

test(
  'GraphiQL works offline, and its tabs lead from signing up to a live event',
  { timeout: 240_000 },
  async () => {
    const { url } = await startServer({ setupCode: 'SETUP-CODE' });
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const context = await browser.newContext({
      permissions: ['clipboard-read', 'clipboard-write'],
      viewport: { width: 1400, height: 800 },
    });
    const elsewhere: string[] = [];
    context.on(
      'request',
      (request) =>
        /^(data|blob):/.test(request.url()) ||
        request.url().startsWith(url) ||
        elsewhere.push(request.url()),
    );

    const open = async () => {
      const page = await context.newPage();
      await page.goto(`${url}/graphql`);
      return page;
    };
    const runTab = async (page: Page, name: string, token?: string) => {
      await page.locator('.graphiql-tab-button', { hasText: name }).click();
      await page.locator('.graphiql-query-editor', { hasText: `${name} {` }).waitFor();
      if (token)
        await replaceAll(
          page,
          '.graphiql-editor-tool',
          JSON.stringify({ Authorization: `Bearer ${token}` }),
        );
      await page.locator('.graphiql-execute-button').click();
    };

    const listening = await open();
    await runTab(listening, 'SignUp');
    await expect.poll(() => result(listening)).toMatch(/"role": "ADMIN"/);
    const token = /"token":"([^"]+)"/.exec((await result(listening)).replaceAll(' ', ''))![1];
    const subscribed = listening.waitForResponse(
      (response) => response.headers()['content-type'] === 'text/event-stream',
    );
    await runTab(listening, 'Listen', token);
    await subscribed;

    const writing = await open();
    await runTab(writing, 'Mark', token);
    await expect.poll(() => result(listening)).toMatch(/"markerCreated".*"Base camp"/);
    await runTab(writing, 'Search', token);
    await expect.poll(() => result(writing)).toMatch(/"totalCount": 1/);
    expect(elsewhere).toEqual([]);
  },
);
