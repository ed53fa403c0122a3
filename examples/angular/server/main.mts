import { serveBook } from './bookServer.mts';

const setting = process.env['PORT'] ?? '4200';
if (!/^\d{1,5}$/.test(setting) || Number(setting) > 65_535) {
  console.error(`PORT must be a number from 0 to 65535, not ${JSON.stringify(setting)}.`);
  process.exit(1);
}

try {
  const { origin } = await serveBook({ port: Number(setting) });
  console.log(`The reader is at ${origin}. Ctrl+C stops it.`);
} catch (error) {
  if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
  console.error(`Port ${setting} is in use. Set PORT to another, or to 0 for any free one.`);
  process.exit(1);
}
