import type { Model } from '../Model';
import { CHAT } from './chat';
import { COMMERCE } from './commerce';
import { COMPLETIONS } from './completions';
import { CONTENT } from './content';
import { GITHUB } from './github';
import { WORK } from './work';

/** No real API was called to make these. Latencies, and the size of a limit that depends on a plan, are examples. */
export const MODELS: readonly Model[] = [...GITHUB, ...COMPLETIONS, ...CHAT, ...CONTENT, ...COMMERCE, ...WORK];
