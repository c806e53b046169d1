import { expect, onTestFinished, test } from 'vitest';
import { barriersOn, launchBrowser } from '../support/browser.js';
import { fleet, LINES } from '../support/fleet.js';

test('the HTML report shows status, distance, diff and request, filters, and loads nothing', async () => {
  const box = await fleet({ kind: 'github' });
  await box.project('shop');
  await box.project('billing', { 'a.txt': LINES.replace('two', 'mine') });
  box.evolve({ 'b.txt': '<script>document.title = "run"</script>\n' });
  box.evolve({ 'a.txt': LINES.replace('two', 'TWO') });
  await box.rollout(['shop', 'billing', 'missing', 'config'], ['--report', 'report.html']);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const loaded = [];
  page.on('request', (request) => loaded.push(request.url()));
  await page.goto(box.url('report.html'));
  expect(await page.locator('h1').innerText()).toBe('2 of 3 repositories need a person');
  expect(await page.locator('.clash').innerText()).toMatch(/a\.txt[\s\S]*TWO[\s\S]*acme\/billing/);
  await page.locator('.tiles .clean').click();
  const row = page.locator('.repository:visible');
  await row.locator('.name').click();
  expect(await row.innerText()).toMatch(/acme\/shop\s+clean\s+2 behind[\s\S]*-two\s+\+TWO[\s\S]*\+<script>/);
  expect(await row.getByRole('link').getAttribute('href')).toMatch(/\/acme\/shop\/pull\/\d$/);

  await page.locator('.tiles label').first().click();
  await page.evaluate("for (const each of document.querySelectorAll('details')) each.open = true");
  expect([await barriersOn(page), loaded]).toEqual([[], [box.url('report.html')]]);
});
