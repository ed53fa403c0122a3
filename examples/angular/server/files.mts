import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { problem, type Reply } from './reply.mts';

const MEDIA_TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

/** The path is only compared with the folder's listing, so nothing outside the folder can be named. */
export async function serveFile(folder: string, method: string, path: string): Promise<Reply> {
  if (method !== 'GET' && method !== 'HEAD') return problem(405, 'Files can only be read.', { allow: 'GET, HEAD' });

  const name = path === '/' ? 'index.html' : path.slice(1);
  const entries = await readdir(folder, { withFileTypes: true });
  const type = MEDIA_TYPES[extname(name)];
  if (!type || !entries.some((entry) => entry.isFile() && entry.name === name)) return problem(404, 'No such file.');

  const body = await readFile(join(folder, name));
  return { status: 200, headers: { 'content-type': `${type}; charset=utf-8` }, body };
}
