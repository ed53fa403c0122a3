// The program of docs/guides/llm-batch.md, with the real SDK.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { it } from 'node:test';
import { programOf } from '../process/guides/runProgram.ts';
import { answer, cut } from './support/servers.mts';

it('the guide for LLM calls answers in order, and repeats only the calls that may yet succeed', async (test) => {
  const prompts = Array.from({ length: 40 }, (_, index) => `Prompt ${index}`);
  const refusal = answer(429, { 'retry-after-ms': 20 }, { error: { code: 'rate_limit_exceeded' } });
  const troubles: Record<string, RequestListener[]> = {
    'Prompt 0': [refusal, refusal],
    'Prompt 3': [answer(500)],
    'Prompt 7': [(_, response) => response.destroy()],
    'Prompt 20': [answer(400, {}, { error: { message: 'Too long' } })],
    'Prompt 30': [cut],
  };
  const asked: string[] = [];
  const server = createServer(async (request, response) => {
    const { content } = ((await json(request)) as { messages: { content: string }[] }).messages[0]!;
    const completion = answer(200, {}, { choices: [{ message: { content: content.toUpperCase() } }] });
    asked.push(content);
    (troubles[content]?.shift() ?? completion)(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  test.after(() => server.close().closeAllConnections());

  const program = programOf('llm-batch');
  test.after(program.remove);
  writeFileSync(program.path('prompts'), `${prompts.join('\n')}\n`);
  const env = {
    OPENAI_API_KEY: 'dummy',
    OPENAI_BASE_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
  };
  const { status, lines, stderr } = await program.run(['model', 'prompts'], { env });

  const records = lines.map((line) => JSON.parse(line));
  const failing = ['Prompt 20', 'Prompt 30'];
  assert.deepEqual({ status, stderr }, { status: 1, stderr: '' });
  assert.deepEqual(
    records.map((record) => [record.prompt, record.answer, 'error' in record]),
    prompts.map((prompt) =>
      failing.includes(prompt) ? [prompt, undefined, true] : [prompt, prompt.toUpperCase(), false],
    ),
  );
  assert.match(records[20].error, /400 Too long/);
  assert.deepEqual(asked.sort(), [...prompts, 'Prompt 0', 'Prompt 0', 'Prompt 3', 'Prompt 7'].sort());
});
