import { runProgram } from './runProgram';

it.each(['error', 'unhandledrejection'])('uncaughtErrors sees an %s, and Node still logs it and exits', (kind) => {
  expect(runProgram('uncaught.mjs', { args: [kind] })).toEqual({
    status: 1,
    stdout: `${kind} boom`,
    stderr: expect.stringContaining('Error: boom'),
  });
});
