import { unprotected } from './contenders';
import { oracleAnswers } from './oracle';
import { Play, type Log } from './Play';
import { STATED_LOAD, type Scene } from './Scene';

/** The default of `Pacer`, in ms. */
export const PATIENCE = 120_000;
const MOST_TIME = 1.3;
/** So many refusals are allowed however small the batch. */
const FEW_REFUSALS = 40;

interface Measures {
  /** Inputs that the oracle gets through and this client did not. */
  readonly lost: number;
  /** In ms. */
  readonly leastTime: number;
  /** As a multiple of the least possible. */
  readonly time: number;
  readonly refused: number;
}

export interface Verdict extends Measures {
  /** How the play fell short of its goal, if it did. */
  readonly misses: readonly string[];
}

/** Gives, for each of its conditions, `false` or the words for the miss. */
export type Goal = (measures: Measures, log: Log, scene: Scene) => (string | false)[];

const inSeconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;

export const paces =
  ({ refusedShare = 0.05 } = {}): Goal =>
  ({ lost, time, refused }, { unwarned }, { inputs }) => {
    // A client must not slow a healthy server, so it cannot avoid what it sends before the first refusal comes back.
    // The share covers one such burst at the stated concurrency. A greater one, or a second, is allowed on top.
    const beyond = Math.max(0, unwarned - STATED_LOAD.concurrency);
    const allowed = Math.max(Math.floor(inputs * refusedShare) + beyond, unwarned + FEW_REFUSALS);
    return [
      lost > 0 && `lost ${lost}`,
      time > MOST_TIME && `time ${time.toFixed(2)}×`,
      refused > allowed && `refused ${refused} > ${allowed}`,
    ];
  };

export const staysOutOfTheWay: Goal = (_, log, scene) => {
  const bare = new Play(scene, unprotected).finish();
  const differs = (a: number[], b: number[]): boolean => a.length !== b.length || a.some((time, i) => time !== b[i]);
  return [(differs(log.sent, bare.sent) || differs(log.delivered, bare.delivered)) && 'changed the timeline'];
};

export const leavesDoomed: Goal = ({ lost, leastTime }, { end, mostSendsOfDoomed }, { doomedInputs, concurrency }) => {
  // A doomed input holds a place while it backs off, so more of them than places take several rounds.
  const allowed = 15_000 * Math.ceil(doomedInputs.size / concurrency);
  return [
    lost > 0 && `lost ${lost}`,
    mostSendsOfDoomed > 10 && `sent a doomed input ${mostSendsOfDoomed} times`,
    end - leastTime > allowed && `added ${inSeconds(end - leastTime)} > ${inSeconds(allowed)}`,
  ];
};

export const givesUp =
  (diesAt: number): Goal =>
  ({ refused }, { end }, { concurrency }) => [
    end - diesAt > PATIENCE + 10_000 && `ended ${inSeconds(end - diesAt)} after the server`,
    refused > concurrency + 100 && `refused ${refused} > ${concurrency + 100}`,
  ];

export function judge(scene: Scene, log: Log): Verdict {
  const answers = oracleAnswers(scene);
  const leastTime = answers.at(-1) ?? 0;
  // On a server that dies, what counts as lost is an answer that came and was not delivered, and time means nothing.
  const canFinish = answers.length === scene.inputs;
  const measures: Measures = {
    lost: (canFinish ? scene.inputs - scene.doomedInputs.size : log.succeeded.length) - log.delivered.length,
    leastTime,
    time: canFinish ? log.end / leastTime : NaN,
    refused: log.refused.length,
  };
  const misses = [
    ...scene.goal(measures, log, scene),
    log.end === Infinity && 'never ended',
    log.timersLeft > 0 && `left ${log.timersLeft} timers`,
  ];
  return { ...measures, misses: misses.filter((miss) => miss !== false) };
}
