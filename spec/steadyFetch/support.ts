import type { RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';
import { answer, serve } from '../support/server';

export const THROTTLED = '{"errors":[{"extensions":{"code":"THROTTLED"}}]}';
export const ok = answer(200, 'ok');
export const refuse = (ms = 5) => answer(429, 'slow down', { 'retry-after-ms': ms });

/** A server that gives these answers in turn, and then the last again. It keeps the bodies that it is sent. */
export async function inTurn(...answers: RequestListener[]) {
  const bodies: string[] = [];
  const server = await serve(async (request, response) => {
    const next = answers[1] ? answers.shift() : answers[0];
    bodies.push(await text(request).catch(() => '(cut)'));
    next(request, response);
  });
  return Object.assign(server, { bodies });
}

export const shown = async (response: Response) => `${response.status} ${await response.text()}`;
