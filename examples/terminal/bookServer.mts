import { serveLocally } from './serveLocally.mts';

export interface BookServer {
  readonly urls: string[];
  close(): void;
}

const TITLES = ['Harbour', 'Fog', 'The Lamp', 'Low Tide', 'The Wreck', 'Salt', 'Signals', 'Landfall'];

/** Serves a chapter at `/chapters/N` on loopback. `behave` says how long it takes, and with what status. */
export async function serveBook(behave: (chapter: number) => { ms: number; status: number }): Promise<BookServer> {
  const { origin, close } = await serveLocally((path) => {
    const chapter = Number(path.split('/').pop());
    const { ms, status } = behave(chapter);
    return { ms, status, body: status === 200 ? { title: TITLES[chapter - 1] } : { error: 'unavailable' } };
  });
  return { urls: TITLES.map((_, index) => `${origin}/chapters/${index + 1}`), close };
}

/** Uneven delays, and chapter 5 is broken. */
export function serveUnevenBook(): Promise<BookServer> {
  const delays = [150, 700, 250, 100, 300, 600, 120, 200];
  return serveBook((chapter) => ({ ms: delays[chapter - 1] ?? 0, status: chapter === 5 ? 500 : 200 }));
}
