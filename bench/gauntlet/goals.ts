import { unprotected } from './contenders';
import { oracleAnswers } from './oracle';
import { Play, type Log } from './Play';
import type { Scene } from './Scene';

/** The default of `Pacer`, in ms. */
export const PATIENCE = 120_000;

interface Measures {
  /** Inputs that could have succeeded, and did not. */
  readonly lost: number;
  /** In ms. */
  readonly leastTime: number;
  /** Until the last success, as a multiple of the least possible. */
  readonly time: number;
  /** The failures that a better pace would have avoided, as a share of the inputs. */
  readonly refused: number;
}

export interface Verdict extends Measures {
  /** How the play fell short of its goal, if it did. */
  readonly misses: readonly string[];
}

/** Gives, for each of its conditions, `false` or the words for the miss. */
export type Goal = (measures: Measures, log: Log, scene: Scene) => (string | false)[];

const inSeconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;

const within =
  (mostTime: number, mostRefused: number): Goal =>
  ({ lost, time }, { refused }, { inputs }) => [
    lost > 0 && `lost ${lost}`,
    time > mostTime && `time ${time.toFixed(2)}×`,
    refused.length > inputs * mostRefused && `refused ${refused.length} > ${inputs * mostRefused}`,
  ];

/** The goal of a named server. Its share of refusals includes the first burst. */
export const paces = (mostRefused = 0.08): Goal => within(1.4, mostRefused);

/** The goal of each drawn server. Closer goals hold for the draws as a whole. */
export const isNoDisaster: Goal = within(4, Infinity);

export const staysOutOfTheWay: Goal = (_, log, scene) => {
  const bare = new Play(scene, unprotected).finish();
  const differs = (a: number[], b: number[]): boolean => a.length !== b.length || a.some((time, i) => time !== b[i]);
  return [(differs(log.sent, bare.sent) || differs(log.delivered, bare.delivered)) && 'changed the timeline'];
};

export const leavesBadInputs: Goal = ({ lost, leastTime }, { end, mostSendsOfBad }) => [
  lost > 0 && `lost ${lost}`,
  mostSendsOfBad > 10 && `sent a bad input ${mostSendsOfBad} times`,
  end - leastTime > 15_000 && `added ${inSeconds(end - leastTime)}`,
];

export const givesUp =
  (diesAt: number): Goal =>
  (_, { end, refused }, { concurrency }) => [
    end - diesAt > PATIENCE + 10_000 && `ended ${inSeconds(end - diesAt)} after the server`,
    refused.length > concurrency + 200 && `refused ${refused.length} > ${concurrency + 200}`,
  ];

export function judge(scene: Scene, log: Log): Verdict {
  const answers = oracleAnswers(scene);
  const { looksLikeOutage, wait = 0 } = scene.bad ?? {};
  const leastTime = (answers.at(-1) ?? 0) + (looksLikeOutage ? PATIENCE : 0) + wait * scene.badInputs.size;
  // On a server that dies, what counts as lost is an answer that came and was not delivered, and time means nothing.
  const canFinish = answers.length === scene.inputs - scene.badInputs.size;
  const measures: Measures = {
    lost: (canFinish ? answers.length : log.succeeded.length) - log.delivered.length,
    leastTime,
    time: canFinish ? (log.succeeded.at(-1) ?? log.end) / leastTime : NaN,
    // A healthy server must not be slowed, so no client can avoid what it sends before the first refusal comes back.
    refused: (log.refused.length - log.unwarned) / scene.inputs,
  };
  const misses = [
    ...scene.goal(measures, log, scene),
    log.end === Infinity && 'never ended',
    log.timersLeft > 0 && `left ${log.timersLeft} timers`,
  ];
  return { ...measures, misses: misses.filter((miss) => miss !== false) };
}
